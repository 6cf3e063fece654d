// Change plans, which are the stages that lead a VPN to a goal, and the functions that compute
// them. Nothing here alters a record; steps.hpp puts a plan into a record.
#pragma once

#include "controller/service/change_plan/usable_capacity.hpp"
#include "controller/state/transaction.hpp"

namespace hydrant {

// The routes of one stage, before it has a generation.
struct StageLayout {
  Layout main;
  std::vector<Layout> islands;
  friend bool operator==(const StageLayout&, const StageLayout&) = default;
};

// Where a VPN is to end up, and the steps on the way. The last step is the goal. `cut_off` and
// `purpose` describe the goal; the steps before it become intermediate stages.
struct ChangePlan {
  OrderPtr order;
  std::vector<StageLayout> steps;
  std::vector<CutOff> cut_off;
  StagePurpose purpose = StagePurpose::service;
};

// Returns a layout of this VPN with no sites and no routes.
Layout empty_layout(const Vpn& vpn);
StageLayout layouts_of(const Stage& stage);
// Merges the steps of a main layout with those of its islands, so that all advance together. A
// sequence that is shorter than the others stays at its last layout.
std::vector<StageLayout> combine_steps(std::vector<Layout> main,
                                       const std::vector<std::vector<Layout>>& islands = {});
// Returns a plan made of the record's steps, without the first `skipped` of them. If no step is
// left, the plan consists of the record's last stage.
ChangePlan remaining_plan(const VpnRecord& record, std::size_t skipped = 0);

// Asks the planner for the layouts that lead from `from` to `wanted`. Unlike `Planner::replan`,
// this also works if `from` or `wanted` has no sites.
tl::expected<std::vector<Layout>, Refusal> plan_layouts(const Transaction& transaction,
                                                        const Layout& from, const Vpn& wanted,
                                                        const FreeCapacity& free,
                                                        bool reoptimize = false);

// What `make_change_plan` should aim for.
struct ChangeGoal {
  OrderPtr order;
  std::vector<CutOff> cut_off;
  // If set, this replaces the order's delay bound. See Relaxation.
  std::optional<double> max_delay_ms;
  bool reoptimize = false;  // move for any saving, and not only for a large one
};

// Plans a make-before-break change to the goal. The main layout serves the sites that are not cut
// off. An existing island is kept if at least two of its sites are still cut off.
tl::expected<ChangePlan, Refusal> make_change_plan(const Transaction& transaction,
                                                   const StageLayout& from, ChangeGoal goal,
                                                   const FreeCapacity& free);

}  // namespace hydrant

// The steps by which a VPN's record is steered toward a new goal. These are the building blocks of
// orders.hpp, restoration.hpp and recovery.hpp.
#pragma once

#include "controller/service/change_plan/usable_capacity.hpp"
#include "controller/state/transaction.hpp"

namespace hydrant {

// What one stage holds.
struct StageLayout {
  Layout main;
  std::vector<Layout> islands;
  friend bool operator==(const StageLayout&, const StageLayout&) = default;
};

// Where a VPN is to end up, and the steps on the way. The last of them is the goal.
struct ChangePlan {
  OrderPtr order;
  std::vector<StageLayout> steps;
  std::vector<CutOff> cut_off;
  StagePurpose purpose = StagePurpose::service;
};

// A layout that holds nothing.
Layout empty_layout(const Vpn& vpn);
StageLayout layouts_of(const Stage& stage);
// The steps of a main layout and of its islands, taken side by side.
std::vector<StageLayout> combine_steps(std::vector<Layout> main,
                                       const std::vector<std::vector<Layout>>& islands = {});
// The steps that a record has yet to take, after the first `skipped`; or else its settled stage.
ChangePlan remaining_plan(const VpnRecord& record, std::size_t skipped = 0);

// The planner's `replan`, from a layout that may hold nothing.
tl::expected<std::vector<Layout>, Refusal> plan_layouts(const Transaction& transaction,
                                                        const Layout& from, const Vpn& wanted,
                                                        const FreeCapacity& free,
                                                        bool reoptimize = false);

struct ChangeGoal {
  OrderPtr order;
  std::vector<CutOff> cut_off;
  std::optional<double> max_delay_ms;  // see Leeway
  bool reoptimize = false;
};

// Make before break, for the sites that are not cut off and for the islands that are left.
tl::expected<ChangePlan, Refusal> make_change_plan(const Transaction& transaction,
                                                   const StageLayout& from, ChangeGoal goal,
                                                   const FreeCapacity& free);

}  // namespace hydrant

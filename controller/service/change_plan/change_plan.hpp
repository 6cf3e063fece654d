// The steps by which a VPN's record is steered toward a new goal. These are the building blocks of
// orders.hpp, restoration.hpp and recovery.hpp.
#pragma once

#include <span>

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

// The rules that a plan may bend, so that a VPN need not lose a site or be refused a change.
struct Relaxation {
  bool may_stay_on_suspects = false;  // those that it is on
  bool may_use_suspects = false;
  bool may_stay_on_drains = false;     // those that it is on, or was on before a failure
  std::optional<double> max_delay_ms;  // in place of its own, which its routes have outgrown
};

// A layout that holds nothing.
Layout empty_layout(const Vpn& vpn);
StageLayout layouts_of(const Stage& stage);
// The steps of a main layout and of its islands, taken side by side.
std::vector<StageLayout> combine_steps(std::vector<Layout> main,
                                       const std::vector<std::vector<Layout>>& islands = {});
// The steps that a record has yet to take, after the first `skipped`; or else its settled stage.
ChangePlan remaining_plan(const VpnRecord& record, std::size_t skipped = 0);

// The course follows the step that is being signalled, in place of any that have not been sent.
VpnRecord with_plan_queued(VpnRecord record, ChangePlan change_plan);

// The course starts at once, and the step that is being signalled is given up. Nothing changes if
// the course crosses a dead link, or does not fit beside what routers may still hold.
[[nodiscard]] bool try_start_now(Transaction& transaction, VpnRecord record,
                                 ChangePlan change_plan);

// Queues the course, unless the step before it is held up by something that the course avoids.
[[nodiscard]] bool try_start_or_queue(Transaction& transaction, VpnRecord record,
                                      ChangePlan change_plan);

// The suspect lanes that have not been forgotten yet.
std::span<const LaneId> suspects_of(const Transaction& transaction, const VpnRecord& record);

// Those that would make any difference to this VPN, from the strictest on.
std::vector<Relaxation> relaxations_for(const Transaction& transaction, const VpnRecord& record);

// What a VPN may plan on. A new one has an empty record.
FreeCapacity free_for(const Transaction& transaction, const VpnRecord& record = {},
                      const Relaxation& relaxation = {});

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

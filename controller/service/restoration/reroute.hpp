// Finds and starts new routes for a VPN whose present ones do not work. This is the part that the
// responses to all kinds of fault share. A route that works is torn down only if it is replaced, or
// if the same VPN needs its room.
#pragma once

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {

// Returns the layouts that a reroute starts from: the first installed stage, or else the current
// one.
StageLayout starting_layouts(const VpnRecord& record);

// Plans a reroute that serves as much of the order as possible, and starts it. Returns false if
// there is no room to get there.
[[nodiscard]] bool try_reroute(Transaction& transaction, VpnRecord record, const OrderPtr& order);

// Moves the VPN off as many of the `blamed` lanes as it can leave without fewer sites being able to
// talk. Returns false if it can leave none of them.
[[nodiscard]] bool try_move_off(Transaction& transaction, const VpnRecord& record,
                                std::span<const LaneId> blamed);

// Returns the plan that serves the most of the order's sites. It changes nothing.
ChangePlan plan_reroute(const Transaction& transaction, const VpnRecord& record,
                        const OrderPtr& order);

// Starts a plan from `plan_reroute`. If it does not fit beside the abandoned steps, this plans
// again, with a first step back to the part of `starting_layouts` that still works, which clears
// those steps away. If that fails too, the step back also drops the islands. A new plan may have
// another goal, so `is_worthwhile`, if given, is asked about each. Returns whether a plan was
// started.
[[nodiscard]] bool try_start_reroute(
    Transaction& transaction, VpnRecord record, const ChangePlan& change_plan,
    const std::function<bool(const ChangePlan&)>& is_worthwhile = {});

// Returns the number of ordered pairs of sites that can talk in the layouts.
std::size_t talking_pairs(const StageLayout& layouts);

}  // namespace hydrant

// Finds and starts new routes for a VPN whose present ones do not work. The responses to all kinds
// of fault share this code. A route that works is torn down only if it is replaced, or if the same
// VPN needs its room.
#pragma once

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {

// Returns the layouts that a reroute starts from. They come from the first installed stage,
// which is normally the last one that routers confirmed. If no stage is installed, the current
// stage is used.
StageLayout starting_layouts(const VpnRecord& record);

// Plans a reroute that serves as much of the order as possible, and starts it. Returns false if
// there is no room to move to the new routes.
[[nodiscard]] bool try_reroute(Transaction& transaction, VpnRecord record, const OrderPtr& order);

// Moves the VPN off as many of the `blamed` lanes as it can, provided that at least as many pairs
// of sites can talk afterwards. Returns false if it can leave none of the lanes.
[[nodiscard]] bool try_move_off(Transaction& transaction, const VpnRecord& record,
                                std::span<const LaneId> blamed);

// Returns the plan that serves the most of the order's sites. It changes nothing.
ChangePlan plan_reroute(const Transaction& transaction, const VpnRecord& record,
                        const OrderPtr& order);

// Starts a plan from `plan_reroute`, and returns whether any plan was started. Routers may still
// hold abandoned steps, and the plan may not fit beside them. The function then plans again, with a
// first step that clears them away by returning to the working part of `starting_layouts`. If that
// plan fails too, it tries a first step that also drops the islands. These later plans may reach
// different goals, so each plan must pass `is_worthwhile`, if that test is given.
[[nodiscard]] bool try_start_reroute(
    Transaction& transaction, VpnRecord record, const ChangePlan& change_plan,
    const std::function<bool(const ChangePlan&)>& is_worthwhile = {});

// Returns the number of ordered pairs of sites that can talk in the layouts.
std::size_t talking_pairs(const StageLayout& layouts);

}  // namespace hydrant

// Moves VPNs off what has failed, and back to full service. No route that works is taken down,
// unless it is replaced or its room is needed by the same VPN.
#pragma once

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {

// What routers last confirmed, or failing that the first thing that they were asked for.
StageLayout starting_layouts(const VpnRecord& record);

// Heads for as much of the order as can be served. False if there is no room to get there.
[[nodiscard]] bool try_reroute(Transaction& transaction, VpnRecord record, const OrderPtr& order);

// Moves off as many of the `blamed` lanes as it can without losing a site. False if it can leave
// none of them.
[[nodiscard]] bool try_move_off(Transaction& transaction, const VpnRecord& record,
                                std::span<const LaneId> blamed);

ChangePlan plan_reroute(const Transaction& transaction, const VpnRecord& record,
                        const OrderPtr& order);

[[nodiscard]] bool try_start_reroute(
    Transaction& transaction, VpnRecord record, const ChangePlan& change_plan,
    const std::function<bool(const ChangePlan&)>& is_worthwhile = {});

std::size_t talking_pairs(const StageLayout& layouts);

}  // namespace hydrant

// Moves VPNs off what has failed, and back to full service. No route that works is taken down,
// unless it is replaced or its room is needed by the same VPN.
#pragma once

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {

// A lane that is down, and that the VPN holds or is heading for.
std::optional<LaneId> find_failed_lane(const Network& network, const VpnRecord& record);
bool uses_failed_link(const Network& network, const VpnRecord& record);

// What routers last confirmed, or failing that the first thing that they were asked for.
StageLayout starting_layouts(const VpnRecord& record);

// Heads for as much of the order as can be served. False if there is no room to get there.
[[nodiscard]] bool try_reroute(Transaction& transaction, VpnRecord record, const OrderPtr& order);

// Moves off as many of the `blamed` lanes as it can without losing a site. False if it can leave
// none of them.
[[nodiscard]] bool try_move_off(Transaction& transaction, const VpnRecord& record,
                                std::span<const LaneId> blamed);

// Heads for the same order, with the sites of a silent PE cut off. False if no other part of a
// split backbone has a better claim to be served, or if there is no room to get there.
[[nodiscard]] bool try_reroute_without(Transaction& transaction, VpnRecord record,
                                       NodeId silent_pe);

// Goes back to the settled stage, and says why. False if there is no room to get there.
[[nodiscard]] bool try_roll_back(Transaction& transaction, VpnRecord record,
                                 const std::string& cause);

// Moves a broken VPN, with as many of its sites as can be served. If only the routes of a change
// are broken, and going on with it would cut off a site that still works, it is rolled back.
void restore_after_link_failure(Transaction& transaction, const VpnRecord& record);

// Serves more of a degraded VPN's sites, if it can. Returns whether it does.
bool try_reconnect_sites(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

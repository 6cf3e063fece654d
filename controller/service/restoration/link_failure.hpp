// What happens to a VPN when a link that it uses fails. link_monitor.hpp records the failure, and
// the reconciler then calls `restore_after_link_failure` for each VPN that is affected. A router
// that fails is seen as the failure of all of its links.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Returns a lane that is down and that one of the VPN's steps uses. If there are no steps, it looks
// at the confirmed stage instead.
std::optional<LaneId> find_failed_lane(const Network& network, const VpnRecord& record);
bool uses_failed_link(const Network& network, const VpnRecord& record);

// Reroutes the VPN around the failed links, with as many of its sites as can be served. If only the
// new routes of a change have failed, and continuing would cut off a site that still works, the
// change is rolled back instead. If there is no room to do either, the VPN is retried later.
void restore_after_link_failure(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

// What happens to a degraded VPN once links or capacity come back: its cut-off sites are served
// again. partition.hpp decides which sites are cut off in the first place.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Starts a reroute if that would let more of the VPN's sites talk, or would end an island.
// Returns whether it has started one. A change in progress is left alone, unless it is waiting
// for a router.
bool try_reconnect_sites(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

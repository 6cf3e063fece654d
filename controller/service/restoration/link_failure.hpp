#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// A lane that is down, and that the VPN holds or is heading for.
std::optional<LaneId> find_failed_lane(const Network& network, const VpnRecord& record);
bool uses_failed_link(const Network& network, const VpnRecord& record);

// Moves a broken VPN, with as many of its sites as can be served. If only the routes of a change
// are broken, and going on with it would cut off a site that still works, it is rolled back.
void restore_after_link_failure(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

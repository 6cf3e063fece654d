// Replacing the topology under live VPNs. What they hold of the old one stays in force, closed to
// new plans, until they have moved off it; then the new one stands alone.
#pragma once

#include "controller/service/maintenance/evacuation.hpp"
#include "controller/state/rejection.hpp"

namespace hydrant {

// The draft must include every VPN. Refuses whole if any of them cannot stay or move.
ChangeResult<Evacuation> replace_topology(Transaction& transaction, Topology target,
                                          std::string source_digest);

// Whether there is a target that no booking stands in the way of any more.
bool can_switch_to_target(const Network& network, const Ledger& ledger);

// The draft must include every VPN.
ChangeResult<> switch_to_target(Transaction& transaction);

}  // namespace hydrant

// Replaces the topology while VPNs are in service.
//
// The new topology is the *target*. If VPNs have booked links or capacity that the target lacks,
// the controller first runs on an *interim* topology: the target with those parts added back, but
// closed to new plans. The VPNs move off them make-before-break. The reconciler then switches to
// the target.
#pragma once

#include "controller/service/maintenance/evacuation.hpp"
#include "controller/state/rejection.hpp"

namespace hydrant {

// Starts the change. The transaction must include every VPN. The whole change is rejected if any
// VPN can neither stay where it is nor move.
ChangeResult<Evacuation> replace_topology(Transaction& transaction, Topology target,
                                          std::string source_digest);

// Returns whether the topology is an interim one, and every booking fits in the target.
bool can_switch_to_target(const Network& network, const Ledger& ledger);

// Makes the target the topology, if `can_switch_to_target` allows it. The transaction must include
// every VPN.
ChangeResult<> switch_to_target(Transaction& transaction);

}  // namespace hydrant

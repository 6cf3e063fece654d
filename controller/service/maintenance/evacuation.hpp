// Moves VPNs, make-before-break, off lanes that are drained, have been removed or have shrunk, and
// off routes that have become too slow.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// The outcome of `evacuate`: which VPNs are moving, and which should move but cannot.
struct Evacuation {
  struct Stuck {
    std::string vpn;
    std::string reason;
    // Set if a drain is the VPN's only reason to move, and its lanes still have the capacity
    // for it.
    bool is_only_drained = false;
  };
  std::vector<std::string> moved;
  std::vector<Stuck> stuck;
};

// Returns whether the VPN's last stage uses a lane that is drained or that loses capacity in the
// target topology.
bool may_have_to_leave(const Network& network, const VpnRecord& record);

// Moves each of the transaction's VPNs off its drained lanes. VPNs leave a lane that has shrunk
// only until the remaining VPNs fit on it, so the transaction must include all the VPNs on such
// a lane.
Evacuation evacuate(Transaction& transaction);

// Moves a VPN whose routes exceed its delay bound, if there are faster routes with room for it.
void move_within_delay(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

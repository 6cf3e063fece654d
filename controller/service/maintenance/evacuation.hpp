// Moves VPNs, make before break, off lanes that are drained, have left the topology, have shrunk or
// have become too slow.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

struct Evacuation {
  struct Stuck {
    std::string vpn;
    std::string reason;
    bool is_only_drained = false;  // the lanes that it is on still have the capacity for it
  };
  std::vector<std::string> moved;
  std::vector<Stuck> stuck;
};

// Whether it is heading for a lane that it may have to leave.
bool may_have_to_leave(const Network& network, const VpnRecord& record);

// Takes the draft's records in turn. To relieve a lane that has shrunk, the draft must include all
// the VPNs that are on it.
Evacuation evacuate(Transaction& transaction);

// Moves a VPN whose routes are past its bound on delay, if faster ones have room.
void move_within_delay(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

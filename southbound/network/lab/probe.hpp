// Sends one packet from a site to another, and notes where it goes.
#pragma once

#include "southbound/network/forwarding/drop.hpp"
#include "southbound/network/forwarding/encapsulation.hpp"
#include "southbound/network/lab/network.hpp"

namespace hydrant::lab {

struct ProbeTrace {
  struct Hop {
    LaneId lane;
    forwarding::TopLabel top;  // as read from the packet on that lane
  };

  std::vector<Hop> hops;
  NodeId last;                           // the router that delivered it, or dropped it
  std::optional<forwarding::Drop> drop;  // none if it was delivered
};

Result<ProbeTrace> send_probe(const Network& network, VpnId vpn, HoseId from, HoseId to);

}  // namespace hydrant::lab

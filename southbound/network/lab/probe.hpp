// Sends one packet from one site to another, and records its route.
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
  NodeId last;                           // the router that delivered or dropped the probe
  std::optional<forwarding::Drop> drop;  // nothing if it was delivered
};

// Fails unless the routers have both sites' hoses.
Result<ProbeTrace> send_probe(const Network& network, VpnId vpn, HoseId from, HoseId to);

}  // namespace hydrant::lab

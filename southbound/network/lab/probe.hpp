// Sends one packet from one site to another, and records its route.
#pragma once

#include "southbound/network/forwarding/drop.hpp"
#include "southbound/network/forwarding/encapsulation.hpp"
#include "southbound/network/lab/network.hpp"

namespace hydrant::lab {

struct ProbeTrace {
  struct Hop {
    LaneId lane;
    forwarding::TopLabel top;  // the packet's top label on that lane
  };

  std::vector<Hop> hops;
  NodeId last;                           // the router that delivered or dropped the probe
  std::optional<forwarding::Drop> drop;  // empty if the probe was delivered
};

// Sends the probe and returns its trace. It fails if either site's hose is at no running router.
Result<ProbeTrace> send_probe(const Network& network, VpnId vpn, HoseId from, HoseId to);

}  // namespace hydrant::lab

// Generates addresses for the routers and interfaces that have none in the topology file.
#pragma once

#include <vector>

#include "controller/model/topology.hpp"

namespace hydrant {

// An address is a hash of the node's or link's name. So the controller and the lab agree on it, and
// it does not change when the topology grows. If an address is already taken, the next free one is
// used. Router IDs are in 10.0.0.0/8. A link is a /31 in 100.64.0.0/10, or a /127 in fd00::/8 when
// both of its routers have IPv6 IDs.
void generate_missing_addresses(std::vector<Node>& nodes, std::vector<Link>& links);

}  // namespace hydrant

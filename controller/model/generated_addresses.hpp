// Addresses for routers and interfaces whose file gives none.
#pragma once

#include <vector>

#include "controller/model/topology.hpp"

namespace hydrant {

// An address follows from a name and not from a position, so that the controller and the lab agree
// on it, and it stays when the topology grows. Where two names give one address, the later moves.
// Router IDs are in 10.0.0.0/8. A link is a /31 in 100.64.0.0/10, or a /127 in fd00::/8 when both
// of its routers have IPv6 IDs.
void generate_missing_addresses(std::vector<Node>& nodes, std::vector<Link>& links);

}  // namespace hydrant

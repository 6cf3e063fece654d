// The directions of links that a VPN's constraints keep it off.
#pragma once

#include <set>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// Names that the topology lacks are passed over.
std::set<ArcId> excluded_arcs(const Topology& topology, const Constraints& constraints);

}  // namespace hydrant

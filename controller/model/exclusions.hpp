// Finds the arcs that a VPN's constraints forbid it to use.
#pragma once

#include <set>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// Ignores excluded names that are not in the topology.
std::set<ArcId> excluded_arcs(const Topology& topology, const Constraints& constraints);

}  // namespace hydrant

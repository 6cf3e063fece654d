// Where to draw the nodes of a backbone.
#pragma once

#include <vector>

#include "controller/model/topology.hpp"
#include "controller/reports/svg.hpp"

namespace hydrant {

// Returns a position for each node, at an arbitrary scale and with y growing downward. The result
// is a map if most nodes have coordinates. Otherwise, distances follow the number of hops.
std::vector<Point> node_positions(const Topology& topology);

}  // namespace hydrant

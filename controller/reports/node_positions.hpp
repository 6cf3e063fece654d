// Where to draw the nodes of a backbone.
#pragma once

#include <vector>

#include "controller/model/topology.hpp"
#include "controller/reports/svg.hpp"

namespace hydrant {

// By node, at any scale, with y growing downward. It is a map if most nodes have coordinates, and
// otherwise a drawing in which distance follows the number of hops.
std::vector<Point> node_positions(const Topology& topology);

}  // namespace hydrant

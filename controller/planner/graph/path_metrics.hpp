// The two metrics of a path: its cost and its delay.
#pragma once

#include "controller/planner/graph/digraph.hpp"

namespace hydrant::planning {

// What taking an arc, or starting or ending at a vertex, adds to a path. An infinite cost, which is
// the default, forbids that arc, start or end.
struct PathMetrics {
  double cost = infinity;
  double delay = 0;
};

}  // namespace hydrant::planning

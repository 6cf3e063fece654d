// Chooses a lane on each arc of a route. There is a choice only on a bundle, which has a lane for
// each component.
#pragma once

#include <span>
#include <vector>

#include "controller/model/capacity.hpp"
#include "controller/planner/tree/search_tree.hpp"

namespace hydrant::planning {

// The most that is free on any one lane of an arc, in kbit/s.
double residual_on(const NetworkGraph& graph, const FreeCapacity& free, Arc arc);

// Chooses the lane of an arc for one sharing group's load. It takes a lane of `preferred`, which
// must be sorted, if one has room. Otherwise it takes the fullest lane that has room, which keeps
// large gaps open for large groups. If no lane has room, it takes the emptiest.
LaneId choose_lane(const NetworkGraph& graph, const FreeCapacity& free, Arc arc, Bandwidth load,
                   std::span<const LaneId> preferred);

// Chooses a lane for each arc that the tree loads, and returns them sorted.
std::vector<LaneId> lanes_of(const NetworkGraph& graph, const FreeCapacity& free,
                             const TreeProblem& problem, const SearchTree& tree,
                             std::span<const LaneId> preferred);

}  // namespace hydrant::planning

// Chooses lanes for the arcs of a route.
#pragma once

#include <span>
#include <vector>

#include "controller/model/capacity.hpp"
#include "controller/planner/tree/search_tree.hpp"

namespace hydrant::planning {

// The most that is free on any one lane of an arc, in kbit/s.
double residual_on(const NetworkGraph& graph, const FreeCapacity& free, Arc arc);

// The lane of an arc for a sharing group: one of `preferred` (in order of id) if it has room, else
// the fullest that has, which keeps the large gaps for large groups, else the emptiest.
LaneId choose_lane(const NetworkGraph& graph, const FreeCapacity& free, Arc arc, Bandwidth load,
                   std::span<const LaneId> preferred);

// The lanes of a tree that was found, in order of id. On a bundle it stays on one of `preferred`.
std::vector<LaneId> lanes_of(const NetworkGraph& graph, const FreeCapacity& free,
                             const TreeProblem& problem, const SearchTree& tree,
                             std::span<const LaneId> preferred);

}  // namespace hydrant::planning

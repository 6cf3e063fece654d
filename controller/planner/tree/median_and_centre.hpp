// Finds vertices that are central to the terminals: the best root for a tree of shortest paths, and
// the region that a cheap tree is likely to stay in.
//
// Weights are indexed by arc, and must be the same in both directions of a link. `paths` is only
// working space.
#pragma once

#include <span>

#include "controller/planner/graph/shortest_paths.hpp"
#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

// Returns the weighted median: the vertex with the least sum of distances to the terminals, where
// each distance is multiplied by the terminal's load.
Vertex find_median(const NetworkGraph& graph, const TreeProblem& problem,
                   std::span<const double> weights, ShortestPaths& paths);

// Marks the *corridor*: the vertices that lie on some path between two terminals which is at most
// `stretch` times as long as the shortest path between them.
std::vector<bool> find_corridor(const NetworkGraph& graph, const TreeProblem& problem,
                                std::span<const double> weights, double stretch,
                                ShortestPaths& paths);

// Returns a vertex whose farthest terminal is as near as possible. The search is cut short after a
// few rounds, so the result may be only approximate.
Vertex find_centre(const TreeProblem& problem, std::span<const double> weights,
                   ShortestPaths& paths);

}  // namespace hydrant::planning

// Where to hang a tree of shortest paths from. Weights are by arc, and the same both ways.
#pragma once

#include <span>

#include "controller/planner/graph/shortest_paths.hpp"
#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

// The vertex with the least sum of distances to the terminals, each times its flow. Exact.
Vertex find_median(const NetworkGraph& graph, const TreeProblem& problem,
                   std::span<const double> weights, ShortestPaths& paths);

// Marks the vertices that lie on a path between two terminals which is at most `stretch` times as
// long as the shortest.
std::vector<bool> find_corridor(const NetworkGraph& graph, const TreeProblem& problem,
                                std::span<const double> weights, double stretch,
                                ShortestPaths& paths);

// A vertex whose farthest terminal is near.
Vertex find_centre(const TreeProblem& problem, std::span<const double> weights,
                   ShortestPaths& paths);

}  // namespace hydrant::planning

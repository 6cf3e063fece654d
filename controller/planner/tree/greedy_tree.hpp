// Grows a first tree, for the local search to improve.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/graph/shortest_paths.hpp"
#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

// Joins the terminals to `origin`, nearest first. Once a path carries `saturation` kbit/s, more
// traffic adds nothing to its reservation, so later terminals branch off it for free. With an
// infinite saturation the result is the tree of shortest paths.
//
// Leaves the tree in `paths.arrival()`, hung from the problem's root. Fails if a terminal cannot be
// reached.
bool grow_greedy_tree(const TreeProblem& problem, Vertex origin, std::span<const double> weights,
                      double saturation, ShortestPaths& paths);

}  // namespace hydrant::planning

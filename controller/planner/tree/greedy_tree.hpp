// Grows a first tree greedily, for the local search to improve.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/graph/shortest_paths.hpp"
#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

// Joins the terminals to `origin` by shortest paths, nearest first. A link is *saturated* once the
// terminals behind it add up to `saturation` kbit/s. Under the hose rule, more terminals then add
// nothing to its reservation, so later terminals may branch off a saturated path as if it were
// free. With a saturation of zero this is the Takahashi-Matsuyama heuristic for Steiner trees, and
// with an infinite saturation it gives the tree of shortest paths.
//
// The tree is left in `paths.arrival()`, rooted at the problem's root. Returns false if a terminal
// cannot be reached.
bool grow_greedy_tree(const TreeProblem& problem, Vertex origin, std::span<const double> weights,
                      double saturation, ShortestPaths& paths);

}  // namespace hydrant::planning

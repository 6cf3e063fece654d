// Finds the cheapest tree exactly, by the Dreyfus-Wagner algorithm for Steiner trees.
//
// The algorithm fills a table with the least charge for joining a set of terminals to a vertex, for
// each set and each vertex, from small sets to large. An entry either *merges* the entries of two
// parts of its set at the same vertex, or *extends* the entry of a neighbour by one link. That link
// separates exactly this set from the other terminals, so the hose rule gives its load. The time
// grows as 3 to the power of the number of terminals.
#pragma once

#include <optional>
#include <vector>

#include "controller/planner/graph/shortest_paths.hpp"
#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

inline constexpr std::size_t most_table_terminals = 14;

// The table ignores delay, and it does not add up the loads of two branches that use the same link.
// So `bound` is a lower bound on the charge of any tree that fits, but the caller must check that
// `arcs` fits and meets the bound on delay.
struct ExactSolution {
  double bound = infinity;
  std::vector<Arc> arcs;  // one direction of each link that is used
};

// Returns nothing, without starting, if the table would take more work than `budget`. If a
// `corridor` is given, the table uses only the vertices that it marks, and `bound` holds only for
// trees that stay on those vertices.
std::optional<ExactSolution> solve_exactly(const ArcCosts& arc_costs, const TreeProblem& problem,
                                           Work budget, const std::vector<bool>& corridor = {});

}  // namespace hydrant::planning

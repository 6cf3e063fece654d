// The Dreyfus-Wagner table: for each set of terminals and each vertex, the cheapest way to join
// them. A link's charge depends only on the set that it cuts off, so the hose rule fits right in.
#pragma once

#include <optional>
#include <vector>

#include "controller/planner/graph/shortest_paths.hpp"
#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

inline constexpr std::size_t most_table_terminals = 14;

// The table ignores delay, and lets two branches use one link without adding up. So no tree that
// fits is cheaper than `bound`, but `arcs` need not be such a tree.
struct ExactSolution {
  double bound = infinity;
  std::vector<Arc> arcs;  // one direction of each link that is used
};

// Gives nothing, at once, if the table would take more than `budget`. With a `corridor` it looks
// only at those vertices, and `bound` holds only for the trees among them.
std::optional<ExactSolution> solve_exactly(const ArcCosts& arc_costs, const TreeProblem& problem,
                                           Work budget, const std::vector<bool>& corridor = {});

}  // namespace hydrant::planning

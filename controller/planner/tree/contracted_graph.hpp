// A smaller graph that has the same trees as the network, for the Dreyfus-Wagner table to work on.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

// The network with two reductions. Dead ends that have no terminal (a PE that the tree must reach)
// are dropped. A *chain*, which is a path whose inner vertices are not terminals and have no other
// links, becomes a single link with the sum of its prices and the least of its residual capacities.
// A typical backbone shrinks to about a third of its size.
class ContractedGraph {
 public:
  // Uses only the vertices that `corridor` marks, or all vertices if `corridor` is empty.
  ContractedGraph(const ArcCosts& arc_costs, const TreeProblem& problem,
                  const std::vector<bool>& corridor);

  // Terminal i of the problem is vertex i of this graph.
  [[nodiscard]] const Digraph& graph() const { return graph_; }

  // The prices and residual capacities of this graph's arcs. The result's `graph` member is null.
  [[nodiscard]] const ArcCosts& arc_costs() const { return arc_costs_; }

  // Returns the links of the network that an arc of this graph stands for. Each link is given by
  // one of its two arcs.
  [[nodiscard]] std::span<const Arc> chain(Arc arc) const {
    return {chains_.data() + chain_starts_[arc / 2], chains_.data() + chain_starts_[arc / 2 + 1]};
  }

 private:
  Digraph contract(const ArcCosts& whole, const TreeProblem& problem,
                   const std::vector<bool>& corridor);
  void add_chain(const ArcCosts& whole);

  ArcCosts arc_costs_;
  // The arcs of all chains, one chain after another.
  std::vector<Arc> chains_;
  // For each link of this graph, the position in `chains_` at which its chain starts.
  std::vector<std::size_t> chain_starts_{0};
  Digraph graph_;
};

}  // namespace hydrant::planning

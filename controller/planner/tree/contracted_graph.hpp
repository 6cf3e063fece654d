// A smaller graph with the same trees: dead ends without a terminal are dropped, and a chain of
// links through plain vertices becomes one link. Backbones shrink to about a third.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

class ContractedGraph {
 public:
  // Of the vertices in `corridor`, or of all if it is empty.
  ContractedGraph(const ArcCosts& arc_costs, const TreeProblem& problem,
                  const std::vector<bool>& corridor);

  // Terminal i of the problem is vertex i of this graph.
  [[nodiscard]] const Digraph& graph() const { return graph_; }

  // Has the prices and the room of this graph's arcs, and no `graph` of its own.
  [[nodiscard]] const ArcCosts& arc_costs() const { return arc_costs_; }

  // The links that an arc of this graph stands for, each by one of its arcs.
  [[nodiscard]] std::span<const Arc> chain(Arc arc) const {
    return {chains_.data() + chain_starts_[arc / 2], chains_.data() + chain_starts_[arc / 2 + 1]};
  }

 private:
  Digraph contract(const ArcCosts& whole, const TreeProblem& problem,
                   const std::vector<bool>& corridor);
  void add_chain(const ArcCosts& whole);

  ArcCosts arc_costs_;
  std::vector<Arc> chains_;
  std::vector<std::size_t> chain_starts_{0};
  Digraph graph_;
};

}  // namespace hydrant::planning

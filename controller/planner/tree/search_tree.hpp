// A tree as the searches work on it: hung from the problem's root, and priced link by link.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

// A vertex of the tree, and the link to its parent.
struct TreeNode {
  Vertex vertex = none;
  std::uint32_t parent = 0;  // a position
  Arc arc = none;            // from the parent
  std::uint32_t terminal = none;
  std::uint32_t children = 0;
  Hoses below;
  double charge = 0;
};

struct SearchTree {
  std::vector<TreeNode> nodes;  // each parent before its children; empty if there is no tree
  double charge = infinity;
  bool fits = false;

  [[nodiscard]] bool exists() const { return !nodes.empty(); }
};

// Turns the arcs on the way from `vertex` up to `top` round, so that `top` hangs from `vertex`.
void reroot(const Digraph& graph, std::span<Arc> arrival, Vertex vertex, Vertex top);

class SearchTreeBuilder {
 public:
  explicit SearchTreeBuilder(const ArcCosts& arc_costs)
      : arc_costs_(arc_costs), position_(arc_costs.graph->vertex_count(), none) {}

  // Follows `arrival` from each terminal back to the root, and so leaves out every dead end.
  void build(const TreeProblem& problem, std::span<const Arc> arrival, SearchTree& tree);

  // In the skeleton that was built last, or `none`.
  [[nodiscard]] std::uint32_t position_of(Vertex vertex) const { return position_[vertex]; }

 private:
  void add_path_to(Vertex vertex, std::span<const Arc> arrival, SearchTree& tree);

  const ArcCosts& arc_costs_;
  std::vector<std::uint32_t> position_;
  std::vector<Vertex> placed_;
};

// Whether every talking pair is within the terrain's delay.
bool meets_delay_bound(const ArcCosts& arc_costs, const TreeProblem& problem,
                       const SearchTree& tree);

// Calls `visit(arc, load)` for each direction of the tree that carries anything.
template <typename Visitor>
void for_each_load(const TreeProblem& problem, const SearchTree& tree, Visitor&& visit) {
  for (std::size_t at = 1; at < tree.nodes.size(); ++at) {
    const TreeNode& node = tree.nodes[at];
    const Hoses above = problem.total() - node.below;
    if (const Bandwidth in = held_between(above, node.below); !in.is_zero()) visit(node.arc, in);
    if (const Bandwidth out = held_between(node.below, above); !out.is_zero()) {
      visit(reverse(node.arc), out);
    }
  }
}

}  // namespace hydrant::planning

// A tree in the form that the searches work on: rooted at the problem's root, with the charge of
// each link.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

// A vertex of the tree, and the link to its parent. A node is known by its *position* in `nodes`.
struct TreeNode {
  Vertex vertex = none;
  std::uint32_t parent = 0;       // the parent's position
  Arc arc = none;                 // the arc from the parent to this vertex
  std::uint32_t terminal = none;  // the index among the problem's terminals, or `none`
  std::uint32_t children = 0;
  HoseSums below;     // the hoses of all terminals in this node's subtree
  double charge = 0;  // the charge for both directions of the link to the parent
};

struct SearchTree {
  // Each parent comes before its children. The list is empty if there is no tree.
  std::vector<TreeNode> nodes;
  double charge = infinity;
  bool fits = false;  // true if no arc is overloaded

  [[nodiscard]] bool exists() const { return !nodes.empty(); }
};

// `arrival` gives each vertex the arc from its parent. This function reverses the arcs on the path
// from `top` down to `vertex`, which makes `vertex` the root of what was the subtree of `top`.
void reroot(const Digraph& graph, std::span<Arc> arrival, Vertex vertex, Vertex top);

// Turns an array of arcs from parents, as a shortest-path search leaves it, into a SearchTree. One
// object builds many trees in turn.
class SearchTreeBuilder {
 public:
  explicit SearchTreeBuilder(const ArcCosts& arc_costs)
      : arc_costs_(arc_costs), position_(arc_costs.graph->vertex_count(), none) {}

  // Follows `arrival` from each terminal back to the root, so branches without a terminal are left
  // out. If the tree would load a forbidden arc, the result is empty.
  void build(const TreeProblem& problem, std::span<const Arc> arrival, SearchTree& tree);

  // The position of a vertex in the tree that was built last, or `none`.
  [[nodiscard]] std::uint32_t position_of(Vertex vertex) const { return position_[vertex]; }

 private:
  void add_path_to(Vertex vertex, std::span<const Arc> arrival, SearchTree& tree);

  const ArcCosts& arc_costs_;
  std::vector<std::uint32_t> position_;  // each vertex's position in the tree, or `none`
  std::vector<Vertex> placed_;           // the vertices that have a position
};

// Whether the tree's route between every two sites that talk is within the bound on delay.
bool meets_delay_bound(const ArcCosts& arc_costs, const TreeProblem& problem,
                       const SearchTree& tree);

// Calls `visit(arc, load)` for each direction of the tree that carries anything.
template <typename Visitor>
void for_each_load(const TreeProblem& problem, const SearchTree& tree, Visitor&& visit) {
  for (std::size_t at = 1; at < tree.nodes.size(); ++at) {
    const TreeNode& node = tree.nodes[at];
    const HoseSums above = problem.total() - node.below;
    if (const Bandwidth in = reservation_between(above, node.below); !in.is_zero()) {
      visit(node.arc, in);
    }
    if (const Bandwidth out = reservation_between(node.below, above); !out.is_zero()) {
      visit(reverse(node.arc), out);
    }
  }
}

}  // namespace hydrant::planning

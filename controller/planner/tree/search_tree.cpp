#include "controller/planner/tree/search_tree.hpp"

#include <algorithm>

namespace hydrant::planning {
namespace {

// The longest delays between a vertex and the sites in its subtree, or minus infinity where there
// is no such site. Hubs are counted apart, because every route has a hub at one end or both.
struct LongestDelays {
  double from_hub = -infinity;
  double from_any = -infinity;
  double to_hub = -infinity;
  double to_any = -infinity;

  static LongestDelays at(const HoseSums& hoses) {
    const auto here_if = [](Bandwidth rate) { return rate.is_zero() ? -infinity : 0; };
    return {here_if(hoses.hub_send), here_if(hoses.send()), here_if(hoses.hub_receive),
            here_if(hoses.receive())};
  }

  [[nodiscard]] LongestDelays farther_by(double up, double down) const {
    return {from_hub + up, from_any + up, to_hub + down, to_any + down};
  }

  // The longest delay from a sender here to a receiver in another subtree of the same vertex.
  [[nodiscard]] double longest_route_to(const LongestDelays& other) const {
    return std::max(from_hub + other.to_any, from_any + other.to_hub);
  }

  void include(const LongestDelays& other) {
    *this = {std::max(from_hub, other.from_hub), std::max(from_any, other.from_any),
             std::max(to_hub, other.to_hub), std::max(to_any, other.to_any)};
  }
};

}  // namespace

void reroot(const Digraph& graph, std::span<Arc> arrival, Vertex vertex, Vertex top) {
  Arc turned = none;
  while (vertex != top) {
    const Arc arc = arrival[vertex];
    arrival[vertex] = turned;
    turned = reverse(arc);
    vertex = graph.tail(arc);
  }
  arrival[top] = turned;
}

void SearchTreeBuilder::build(const TreeProblem& problem, std::span<const Arc> arrival,
                              SearchTree& tree) {
  for (const Vertex vertex : placed_) position_[vertex] = none;
  placed_.assign(1, problem.root());
  position_[problem.root()] = 0;
  std::vector<TreeNode>& nodes = tree.nodes;
  nodes.assign(1, {.vertex = problem.root()});
  for (std::uint32_t index = 0; index < problem.terminals().size(); ++index) {
    const Terminal& terminal = problem.terminals()[index];
    add_path_to(terminal.vertex, arrival, tree);
    TreeNode& node = nodes[position_[terminal.vertex]];
    node.terminal = index;
    node.below = terminal.hoses;
  }

  // Children come after their parents, so a backward pass adds up each subtree before it is needed.
  tree.charge = 0;
  tree.fits = true;
  for (std::size_t at = nodes.size() - 1; at > 0; --at) {
    TreeNode& node = nodes[at];
    nodes[node.parent].below += node.below;
    ++nodes[node.parent].children;
    const Load load = problem.load_of(node.below);
    node.charge = arc_costs_.charge(node.arc, load);
    tree.charge += node.charge;
    tree.fits &= load.in <= arc_costs_.residual[node.arc] &&
                 load.out <= arc_costs_.residual[reverse(node.arc)];
  }
  if (tree.charge == infinity) tree = {};
}

// Adds to the tree the path that leads down to `vertex` from its nearest ancestor in the tree.
void SearchTreeBuilder::add_path_to(Vertex vertex, std::span<const Arc> arrival, SearchTree& tree) {
  const std::size_t first = placed_.size();
  for (; position_[vertex] == none; vertex = arc_costs_.graph->tail(arrival[vertex])) {
    placed_.push_back(vertex);
  }
  std::uint32_t parent = position_[vertex];
  for (std::size_t at = placed_.size(); at-- > first;) {
    tree.nodes.push_back({.vertex = placed_[at], .parent = parent, .arc = arrival[placed_[at]]});
    parent = static_cast<std::uint32_t>(tree.nodes.size() - 1);
    position_[placed_[at]] = parent;
  }
}

// Works from the leaves up, and adds each subtree to its parent in turn. At that point it checks
// the routes between the subtree and the sites that the parent has gathered so far.
bool meets_delay_bound(const ArcCosts& arc_costs, const TreeProblem& problem,
                       const SearchTree& tree) {
  if (!arc_costs.has_delay_bound()) return true;
  std::vector<LongestDelays> delays;
  for (const TreeNode& node : tree.nodes) {
    delays.push_back(node.terminal == none
                         ? LongestDelays()
                         : LongestDelays::at(problem.terminals()[node.terminal].hoses));
  }
  for (std::size_t at = delays.size(); at-- > 1;) {
    const TreeNode& node = tree.nodes[at];
    const LongestDelays child = delays[at].farther_by(arc_costs.graph->delay(reverse(node.arc)),
                                                      arc_costs.graph->delay(node.arc));
    LongestDelays& others = delays[node.parent];
    const double longest = std::max(child.longest_route_to(others), others.longest_route_to(child));
    if (longest > arc_costs.max_delay_ms) return false;
    others.include(child);
  }
  return true;
}

}  // namespace hydrant::planning

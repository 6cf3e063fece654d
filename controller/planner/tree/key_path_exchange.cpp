#include "controller/planner/tree/key_path_exchange.hpp"

#include <algorithm>

#include "controller/planner/graph/path_search.hpp"

namespace hydrant::planning {
namespace {

bool is_key(const TreeNode& node) {
  return node.terminal != none || node.children > 1;
}

}  // namespace

KeyPathExchange::KeyPathExchange(const ArcCosts& arc_costs)
    : arc_costs_(arc_costs),
      builder_(arc_costs),
      search_(std::make_unique<PathSearch>(*arc_costs.graph)),
      arrival_(arc_costs.graph->vertex_count()) {}

KeyPathExchange::~KeyPathExchange() = default;

Work KeyPathExchange::improve(const TreeProblem& problem, SearchTree& tree, Work budget,
                              const std::vector<bool>& pinned) {
  problem_ = &problem;
  tree_ = &tree;
  pinned_ = &pinned;
  for (const TreeNode& node : tree.nodes) arrival_[node.vertex] = node.arc;
  builder_.build(problem, arrival_, tree);

  const Work work_before = tree_work_ + search_->work();
  const auto work = [&] { return tree_work_ + search_->work() - work_before; };

  // Visit the nodes from the last to the first, again and again, until a whole round changes
  // nothing. An exchange may shrink the tree, so `at` is checked against its size each time.
  std::size_t at = 0;
  for (std::size_t idle = 0; idle < tree.nodes.size() && work() < budget; ++idle) {
    if (at == 0 || at >= tree.nodes.size()) at = tree.nodes.size();
    --at;
    const auto bottom = static_cast<std::uint32_t>(at);
    if (bottom == 0 || is_pinned(bottom)) continue;
    // A node whose link to its child is pinned counts as a key node, so that the path from this
    // node toward the root can still be exchanged.
    const bool ends_pinned_part = !pinned.empty() && bottom + 1 < tree.nodes.size() &&
                                  tree.nodes[bottom + 1].parent == bottom && is_pinned(bottom + 1);
    if (!is_key(tree.nodes[bottom]) && !ends_pinned_part) continue;
    if (exchange_path_above(bottom)) idle = 0;
  }
  return work();
}

bool KeyPathExchange::is_pinned(std::uint32_t position) const {
  return !pinned_->empty() && (*pinned_)[tree_->nodes[position].arc / 2];
}

// Removes the key path above `bottom`, and looks for a cheaper way to join the two parts. Returns
// whether it found one and changed the tree.
bool KeyPathExchange::exchange_path_above(std::uint32_t bottom) {
  const std::vector<TreeNode>& nodes = tree_->nodes;
  tree_work_ += std::ssize(nodes);
  const double old_charge = remove_path_above(bottom);
  const double least_upper_delta = price_attachments(bottom);
  const PathSearch::Limits limits{.cost = old_charge - relative_tolerance * tree_->charge,
                                  .delay = arc_costs_.max_delay_ms,
                                  .least_end_cost = least_upper_delta};
  if (arc_costs_.has_delay_bound()) measure_delays(bottom);

  // Search from every node of the lower part to any node of the upper part.
  for (std::uint32_t at = bottom; at < nodes.size(); ++at) {
    if (attachments_[at].side != Side::lower) continue;
    if (attachments_[at].charge_delta + limits.least_end_cost >= limits.cost) continue;
    search_->start_at(nodes[at].vertex, metrics_at(at));
  }
  const Load load = problem_->load_of(nodes[bottom].below);
  const auto take = [&](Hop hop) -> PathMetrics {
    const std::uint32_t position = builder_.position_of(hop.to);
    if (position != none && (attachments_[position].side == Side::lower ||
                             attachments_[position].charge_delta == infinity)) {
      return {};
    }
    return {arc_costs_.charge(reverse(hop.arc), load), delay_of(hop.arc)};
  };
  const auto end_at = [&](Vertex vertex) {
    return side_of(vertex) == Side::upper ? metrics_at(builder_.position_of(vertex))
                                          : PathMetrics();
  };
  if (!search_->run(limits, take, end_at)) return false;
  splice(bottom);
  return true;
}

// Marks the inner nodes of the key path as removed, and sets the `charge_delta` of each node from
// the path's top up to the root. Returns what the path was charged.
double KeyPathExchange::remove_path_above(std::uint32_t bottom) {
  const std::vector<TreeNode>& nodes = tree_->nodes;
  attachments_.assign(nodes.size(), {});
  attachments_[bottom].side = Side::lower;
  double charge = nodes[bottom].charge;
  std::uint32_t top = nodes[bottom].parent;
  for (; !is_key(nodes[top]) && !is_pinned(top); top = nodes[top].parent) {
    attachments_[top].side = Side::removed;
    charge += nodes[top].charge;
  }

  // If the lower part attaches at an ancestor of `top`, its hoses no longer load the links between
  // that ancestor and `top`.
  attachments_[top].is_above_cut = true;
  for (std::uint32_t at = top; at != 0; at = nodes[at].parent) {
    const TreeNode& node = nodes[at];
    const Load load = problem_->load_of(node.below - nodes[bottom].below);
    attachments_[node.parent] = {.is_above_cut = true,
                                 .charge_delta = attachments_[at].charge_delta +
                                                 arc_costs_.charge(node.arc, load) - node.charge};
  }
  return charge;
}

// Finds the side and the `charge_delta` of each node that `remove_path_above` has not set. If the
// new path attaches at a child instead of its parent, the other part's hoses move to the child's
// end of the link between the two. Returns the least `charge_delta` in the upper part.
double KeyPathExchange::price_attachments(std::uint32_t bottom) {
  const std::vector<TreeNode>& nodes = tree_->nodes;
  const HoseSums lower = nodes[bottom].below;
  const HoseSums upper = problem_->total() - lower;
  double least = 0;
  for (std::uint32_t at = 0; at < nodes.size(); ++at) {
    const TreeNode& node = nodes[at];
    Attachment& attachment = attachments_[at];
    if (!attachment.is_above_cut && attachment.side == Side::upper) {
      attachment.side = attachments_[node.parent].side;
      const Load load =
          problem_->load_of(node.below + (attachment.side == Side::lower ? upper : lower));
      attachment.charge_delta =
          attachments_[node.parent].charge_delta + arc_costs_.charge(node.arc, load) - node.charge;
    }
    if (attachment.side == Side::upper) least = std::min(least, attachment.charge_delta);
  }
  return least;
}

void KeyPathExchange::TwoLongestDelays::include(double delay) {
  second = std::max(second, std::min(first, delay));
  first = std::max(first, delay);
}

// Finds the longest delay from each node to a terminal of its own part, counting only terminals
// that talk with the other part. The first pass looks down into each subtree, and the second adds
// the routes that lead through the parent.
void KeyPathExchange::measure_delays(std::uint32_t bottom) {
  const std::vector<TreeNode>& nodes = tree_->nodes;
  const auto is_joined_to_parent = [&](std::size_t at) {
    return attachments_[at].side == attachments_[nodes[at].parent].side;
  };
  delays_.assign(nodes.size(), {});
  for (std::size_t at = nodes.size(); at-- > 0;) {
    const TreeNode& node = nodes[at];
    if (node.terminal != none) {
      const HoseSums& own = problem_->terminals()[node.terminal].hoses;
      const HoseSums& lower = nodes[bottom].below;
      const HoseSums other =
          attachments_[at].side == Side::lower ? problem_->total() - lower : lower;
      if (!(reservation_between(own, other) + reservation_between(other, own)).is_zero()) {
        delays_[at].include(0);
      }
    }
    if (at > 0 && is_joined_to_parent(at)) {
      delays_[node.parent].include(delays_[at].first + delay_of(node.arc));
    }
  }
  for (std::size_t at = 1; at < nodes.size(); ++at) {
    if (!is_joined_to_parent(at)) continue;
    const TwoLongestDelays& parent = delays_[nodes[at].parent];
    const double delay = delay_of(nodes[at].arc);
    const bool leads_back_here = parent.first == delays_[at].first + delay;
    delays_[at].include((leads_back_here ? parent.second : parent.first) + delay);
  }
}

// Returns the delay of the link's slower direction. This may overstate a route's delay, but it
// never lets a route exceed the bound.
double KeyPathExchange::delay_of(Arc arc) const {
  if (!arc_costs_.has_delay_bound()) return 0;
  return std::max(arc_costs_.graph->delay(arc), arc_costs_.graph->delay(reverse(arc)));
}

PathMetrics KeyPathExchange::metrics_at(std::uint32_t position) const {
  return {attachments_[position].charge_delta,
          arc_costs_.has_delay_bound() ? delays_[position].first : 0};
}

KeyPathExchange::Side KeyPathExchange::side_of(Vertex vertex) const {
  const std::uint32_t position = builder_.position_of(vertex);
  return position == none ? Side::removed : attachments_[position].side;
}

// Puts the path that was found into the tree, and reroots the lower part where the path attaches.
void KeyPathExchange::splice(std::uint32_t bottom) {
  const NetworkGraph& graph = *arc_costs_.graph;
  const std::vector<Arc>& path = search_->path();
  reroot(graph, arrival_, graph.tail(path.back()), tree_->nodes[bottom].vertex);
  for (const Arc arc : path) arrival_[graph.tail(arc)] = reverse(arc);
  builder_.build(*problem_, arrival_, *tree_);
  tree_work_ += std::ssize(tree_->nodes);
}

}  // namespace hydrant::planning

#include "controller/formats/topology/topology_summary.hpp"

#include <algorithm>
#include <optional>

namespace hydrant {
namespace {

// Finds the connected components and the bridges in one depth-first search, by Tarjan's method. It
// keeps its own stack instead of recursing, because a chain may be 20,000 nodes long.
class BridgeSearch {
 public:
  explicit BridgeSearch(const Topology& topology)
      : topology_(topology), order_(topology.nodes().size()) {}

  TopologySummary run() && {
    for (const NodeId root : topology_.node_ids()) {
      if (order_[root.value()] != 0) continue;
      summary_.pieces.emplace_back();
      enter(root, std::nullopt);
      while (!stack_.empty()) step();
    }
    std::ranges::stable_sort(summary_.pieces, std::greater(), &std::vector<NodeId>::size);
    std::ranges::sort(summary_.bridges);
    return std::move(summary_);
  }

 private:
  struct Visit {
    NodeId node;
    std::optional<LinkId> came_by;
    std::span<const ArcId> untried;
    // The lowest visit number that this node and its descendants reach over any link but `came_by`.
    std::size_t earliest;
  };

  void enter(NodeId node, std::optional<LinkId> came_by) {
    ++visited_;
    order_[node.value()] = visited_;
    summary_.pieces.back().push_back(node);
    stack_.push_back({node, came_by, topology_.arcs_from(node), visited_});
  }

  // Follows the next untried arc of the deepest node, or leaves the node if it has none.
  void step() {
    Visit& visit = stack_.back();
    if (visit.untried.empty()) {
      leave();
      return;
    }
    const ArcId arc = visit.untried.front();
    visit.untried = visit.untried.subspan(1);
    if (link_of(arc) == visit.came_by) return;
    const std::size_t order = order_[topology_.head(arc).value()];
    if (order == 0) {
      enter(topology_.head(arc), link_of(arc));
    } else {
      visit.earliest = std::min(visit.earliest, order);
    }
  }

  void leave() {
    const Visit done = stack_.back();
    stack_.pop_back();
    if (stack_.empty()) return;
    if (done.earliest == order_[done.node.value()]) summary_.bridges.push_back(*done.came_by);
    stack_.back().earliest = std::min(stack_.back().earliest, done.earliest);
  }

  const Topology& topology_;
  std::vector<std::size_t> order_;  // each node's visit number, from 1; 0 if not yet visited
  std::size_t visited_ = 0;
  std::vector<Visit> stack_;
  TopologySummary summary_;
};

}  // namespace

TopologySummary summarise(const Topology& topology) {
  return BridgeSearch(topology).run();
}

}  // namespace hydrant

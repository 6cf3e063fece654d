#include "controller/model/rooted_tree.hpp"

namespace hydrant {

RootedTree::RootedTree(const Topology& topology)
    : topology_(topology),
      first_end_(topology.nodes().size(), none),
      position_(topology.nodes().size(), none) {}

void RootedTree::assign(std::span<const LaneId> lanes, NodeId root) {
  for (const Branch& branch : branches_) position_[branch.node.value()] = none;
  for (const End& end : ends_) first_end_[end.far_node.value()] = none;
  ends_.clear();
  ends_.reserve(2 * lanes.size());
  const auto add_end = [&](LaneId lane, NodeId node, NodeId far_node, bool leaves) {
    ends_.push_back({lane, far_node, leaves, first_end_[node.value()]});
    first_end_[node.value()] = static_cast<std::uint32_t>(ends_.size() - 1);
  };
  for (const LaneId lane : lanes) {
    const ArcId arc = topology_.lane(lane).arc;
    add_end(lane, topology_.tail(arc), topology_.head(arc), true);
    add_end(lane, topology_.head(arc), topology_.tail(arc), false);
  }

  branches_.reserve(lanes.size() + 1);
  branches_.assign(1, {.node = root});
  position_[root.value()] = 0;
  for (std::uint32_t parent = 0; parent < branches_.size(); ++parent) add_children_of(parent);
}

void RootedTree::add_children_of(std::uint32_t parent) {
  for (auto at = first_end_[branches_[parent].node.value()]; at != none; at = ends_[at].next) {
    const End& end = ends_[at];
    std::uint32_t& child = position_[end.far_node.value()];
    if (child == none) {
      child = static_cast<std::uint32_t>(branches_.size());
      branches_.push_back({.node = end.far_node, .parent = parent});
    }
    Branch& branch = branches_[child];
    if (branch.parent != parent) continue;
    std::optional<LaneId>& lane = end.leaves ? branch.down : branch.up;
    lane = end.lane;
  }
}

}  // namespace hydrant

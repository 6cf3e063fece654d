// A plan's tree with one of its nodes chosen as the root, so that it can be traversed.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "controller/model/topology.hpp"

namespace hydrant {

// The constructor allocates arrays of the topology's size. After that, `assign` takes time in
// proportion to the tree alone, so reuse one object for many trees.
class RootedTree {
 public:
  // A node, and the link to its parent.
  struct Branch {
    NodeId node;
    // The parent's position in `branches()`. The root is its own parent.
    std::uint32_t parent = 0;
    std::optional<LaneId> up;  // the lane to the parent, if the tree has it
    std::optional<LaneId> down;
  };

  explicit RootedTree(const Topology& topology);

  // Replaces the tree with the nodes that `lanes` connect to `root`, whichever way the lanes point.
  void assign(std::span<const LaneId> lanes, NodeId root);

  // The root is first, and each parent comes before its children.
  [[nodiscard]] const std::vector<Branch>& branches() const { return branches_; }

  [[nodiscard]] std::optional<std::uint32_t> position_of(NodeId node) const {
    const std::uint32_t position = position_[node.value()];
    return position == none ? std::nullopt : std::optional(position);
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  // One end of a lane. The ends at each node form a linked list.
  struct End {
    LaneId lane;
    NodeId far_node;
    bool leaves;
    std::uint32_t next;
  };

  void add_children_of(std::uint32_t parent);

  const Topology& topology_;
  std::vector<Branch> branches_;
  std::vector<End> ends_;
  std::vector<std::uint32_t> first_end_;  // for each node, the head of its list in `ends_`
  std::vector<std::uint32_t> position_;   // for each node, its position in `branches_`, or `none`
};

}  // namespace hydrant

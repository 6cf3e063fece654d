// A plan's tree, hung from one of its nodes so that it can be walked.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "controller/model/topology.hpp"

namespace hydrant {

// One object serves many trees in turn, each in time that follows the tree and not the topology.
class RootedTree {
 public:
  // A node, and the link to its parent.
  struct Branch {
    NodeId node;
    std::uint32_t parent = 0;  // a position; the root's is its own
    std::optional<LaneId> up;  // toward the parent
    std::optional<LaneId> down;
  };

  explicit RootedTree(const Topology& topology);

  // Takes up what `lanes` join to `root`, in either direction.
  void hang(std::span<const LaneId> lanes, NodeId root);

  // The root is first, and each parent comes before its children.
  [[nodiscard]] const std::vector<Branch>& branches() const { return branches_; }

  [[nodiscard]] std::optional<std::uint32_t> position_of(NodeId node) const {
    const std::uint32_t position = position_[node.value()];
    return position == none ? std::nullopt : std::optional(position);
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  // One end of a lane, in the list of those at its node.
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
  std::vector<std::uint32_t> first_end_;  // by node
  std::vector<std::uint32_t> position_;   // by node
};

}  // namespace hydrant

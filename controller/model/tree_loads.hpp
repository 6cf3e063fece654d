// What one tree of a plan holds by itself, and whose hoses lie on each side of its links.
#pragma once

#include <vector>

#include "controller/model/hose_rule.hpp"
#include "controller/model/rooted_tree.hpp"

namespace hydrant {

// One object serves many trees in turn.
class TreeLoads {
 public:
  explicit TreeLoads(const Topology& topology) : topology_(topology), rooted_(topology) {}

  // The load on each lane that has any, in no order. The tree must have lanes.
  const std::vector<Reservation>& weigh(const Vpn& vpn, const Tree& tree);

  // These describe the tree that was weighed last, by the positions of its branches.
  [[nodiscard]] const RootedTree& rooted() const { return rooted_; }
  [[nodiscard]] const Hoses& below(std::size_t position) const { return below_[position]; }
  [[nodiscard]] Hoses above(std::size_t position) const { return below_[0] - below_[position]; }

 private:
  const Topology& topology_;
  RootedTree rooted_;
  std::vector<Hoses> below_;
  std::vector<Reservation> loads_;
};

}  // namespace hydrant

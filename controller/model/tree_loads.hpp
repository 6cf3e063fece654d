// Applies the hose rule to a single tree, by adding up the hoses on each side of each link.
#pragma once

#include <vector>

#include "controller/model/hose_rule.hpp"
#include "controller/model/rooted_tree.hpp"

namespace hydrant {

// Computes what one tree reserves on each of its lanes. The constructor allocates arrays of the
// topology's size, so reuse one object for many trees.
class TreeLoads {
 public:
  explicit TreeLoads(const Topology& topology) : topology_(topology), rooted_(topology) {}

  // Returns the loads that are not zero, in no particular order. The tree must have lanes.
  const std::vector<Reservation>& compute(const Vpn& vpn, const Tree& tree);

  // These describe the tree that `compute` was last given. `below` is the sum of the hoses in a
  // branch's subtree, and `above` is the sum of all the other hoses.
  [[nodiscard]] const RootedTree& rooted() const { return rooted_; }
  [[nodiscard]] const HoseSums& below(std::size_t position) const { return below_[position]; }
  [[nodiscard]] HoseSums above(std::size_t position) const { return below_[0] - below_[position]; }

 private:
  const Topology& topology_;
  RootedTree rooted_;
  std::vector<HoseSums> below_;
  std::vector<Reservation> loads_;
};

}  // namespace hydrant

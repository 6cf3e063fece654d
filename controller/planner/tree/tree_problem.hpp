// The one problem behind all four models: join some PEs by a tree, each of whose links holds what
// the hose rule gives for the two sides that it separates.
#pragma once

#include <vector>

#include "controller/model/hose_rule.hpp"
#include "controller/planner/graph/arc_costs.hpp"

namespace hydrant::planning {

// A PE, and the hoses of the tree's sites there.
struct Terminal {
  Vertex vertex;
  Hoses hoses;
};

class TreeProblem {
 public:
  enum class Shape {
    from_root,  // only the root sends
    to_root,    // only the root receives
    two_way,
  };

  // For the senders and receivers of `tree`.
  TreeProblem(const Vpn& vpn, const Tree& tree);

  // Those that talk across the network: none, or at least two. The first is the root.
  [[nodiscard]] const std::vector<Terminal>& terminals() const { return terminals_; }
  [[nodiscard]] Vertex root() const { return terminals_.front().vertex; }
  [[nodiscard]] const Hoses& total() const { return total_; }
  [[nodiscard]] Shape shape() const { return shape_; }

  // Over a link that cuts these hoses off from the others.
  [[nodiscard]] Load load_of(const Hoses& side) const {
    const Hoses others = total_ - side;
    return {as_kbps(held_between(others, side)), as_kbps(held_between(side, others))};
  }

  // The least that any link of any tree carries each way, seen from the side without the root.
  [[nodiscard]] Load least_load() const;

  // Whether the shortest paths from the root, or from the best root, are the cheapest tree.
  [[nodiscard]] bool is_solved_by_shortest_paths(const ArcCosts& arc_costs) const;

 private:
  void choose_root();

  std::vector<Terminal> terminals_;
  Hoses total_;
  double least_pipe_ = infinity;  // pipes to one PE may part ways, which sites in a tree cannot
  Shape shape_ = Shape::two_way;
};

}  // namespace hydrant::planning

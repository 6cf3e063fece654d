// The one problem behind all four models: join some PEs by the cheapest tree. Each link of the tree
// splits the sites in two, and reserves what the hose rule gives for those two sides.
#pragma once

#include <vector>

#include "controller/model/hose_rule.hpp"
#include "controller/planner/graph/arc_costs.hpp"

namespace hydrant::planning {

// A PE that the tree must reach, with the sum of the hoses of the tree's sites on that PE.
struct Terminal {
  Vertex vertex;
  HoseSums hoses;
};

// The terminals of one tree, and the load that any split of them puts on a link. If only one
// terminal sends, or only one receives, that terminal is the root. Otherwise the root is the
// terminal with the largest load.
class TreeProblem {
 public:
  enum class Shape {
    from_root,  // only the root sends
    to_root,    // only the root receives
    two_way,    // several terminals send, and several receive
  };

  // Takes the senders and receivers of `tree`, and ignores its lanes.
  TreeProblem(const Vpn& vpn, const Tree& tree);

  // Returns the PEs whose sites talk across the network, with the root first. The list is either
  // empty or has at least two entries.
  [[nodiscard]] const std::vector<Terminal>& terminals() const { return terminals_; }
  [[nodiscard]] Vertex root() const { return terminals_.front().vertex; }
  [[nodiscard]] const HoseSums& total() const { return total_; }
  [[nodiscard]] Shape shape() const { return shape_; }

  // The load on a link that separates the hoses of `side` from all the others.
  [[nodiscard]] Load load_of(const HoseSums& side) const {
    const HoseSums others = total_ - side;
    return {as_kbps(reservation_between(others, side)), as_kbps(reservation_between(side, others))};
  }

  // A lower bound on the load of any link in any tree. `in` is the load that flows away from the
  // root, and `out` the load that flows toward it.
  [[nodiscard]] Load least_load() const;

  // Whether a tree of shortest paths is known to be the cheapest tree. For a two-way problem, the
  // paths must start from the vertex that `find_median` gives.
  [[nodiscard]] bool is_solved_by_shortest_paths(const ArcCosts& arc_costs) const;

 private:
  void choose_root();

  std::vector<Terminal> terminals_;
  HoseSums total_;
  // In the pipe model, this is the rate of the smallest pipe. Pipes to one PE may take different
  // routes, so a link may carry as little as one of them.
  double least_pipe_ = infinity;
  Shape shape_ = Shape::two_way;
};

}  // namespace hydrant::planning

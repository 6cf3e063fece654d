// The budgets that bound how hard the planner searches.
#pragma once

#include <algorithm>

#include "controller/planner/graph/objective.hpp"
#include "controller/planner/graph/shortest_paths.hpp"

namespace hydrant::planning {

// The budgets for planning one VPN. A unit of work takes about 10 ns. Counting work instead of time
// makes the same input give the same plan on any machine.
struct Effort {
  // The most work that the Dreyfus-Wagner table of one tree may take.
  Work exact = 0;
  // The most work that the local search may take, for all trees together.
  Work search = 0;
  // One tree's local search is also limited to `depth` times the work of running a shortest-path
  // search from every terminal.
  double depth = 1;
  // How many times a tree's local search starts again from another greedy tree.
  int restarts = 0;
  // The most passes that may reroute trees to fit together (see `NegotiatedCongestion`), and the
  // most work for all of those passes.
  int passes = 0;
  Work negotiation = 200'000'000;
  // If set, `exact` and `restarts` are divided among the trees, as `search` always is. A
  // Dreyfus-Wagner table may then also cover only the vertices near the shortest paths between
  // the terminals.
  bool favours_speed = false;

  // The effort for a real plan. Once links are in use, the prices of `balance` are only a guess at
  // what later VPNs will need. A long search to gain one per cent on guessed prices is not
  // worthwhile, so that case gets the smallest budgets.
  static constexpr Effort full(Objective objective, bool prices_are_costs) {
    if (objective == Objective::cost) {
      return {
          .exact = 30'000'000, .search = 300'000'000, .depth = 32, .restarts = 24, .passes = 24};
    }
    if (prices_are_costs) {
      return {.exact = 30'000'000, .search = 100'000'000, .restarts = 12, .passes = 12};
    }
    return {.exact = 100'000,
            .search = 100'000'000,
            .restarts = 4,
            .passes = 12,
            .favours_speed = true};
  }

  // The effort for trial plans, which only have to tell whether something fits.
  static constexpr Effort quick() {
    return {.search = 10'000'000,
            .restarts = 1,
            .passes = 6,
            .negotiation = 10'000'000,
            .favours_speed = true};
  }

  [[nodiscard]] constexpr bool is_quick() const { return *this == quick(); }

  friend bool operator==(const Effort&, const Effort&) = default;

  // Returns the part of this effort that each tree gets, in a VPN that has `trees` trees.
  [[nodiscard]] constexpr Effort shared_by(std::size_t trees) const {
    const int count = std::max(static_cast<int>(trees), 1);
    Effort each = *this;
    each.search = search / count;
    each.exact = std::min(favours_speed ? exact / count : exact, each.search);
    each.restarts = favours_speed ? restarts / count : restarts;
    return each;
  }
};

}  // namespace hydrant::planning

// How hard to search.
#pragma once

#include <algorithm>

#include "controller/planner/graph/objective.hpp"
#include "controller/planner/graph/shortest_paths.hpp"

namespace hydrant::planning {

// A step takes some 10 ns, but the clock is never asked.
struct Effort {
  Work exact = 0;                  // for the exact table of one tree
  Work search = 0;                 // for the local search of all trees together
  double depth = 1;                // of one tree's local search, in searches from every terminal
  int restarts = 0;                // of one tree's local search
  int passes = 0;                  // in which trees make way for each other
  Work negotiation = 200'000'000;  // for all those passes together
  bool favours_speed = false;      // the table and the restarts are for all trees together too

  // Once links are in use, the prices of `balance` are a guess at what later VPNs will need, and
  // the last per cent of a guess is not worth a long search.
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

  // For the many plans that only have to tell whether something fits.
  static constexpr Effort quick() {
    return {.search = 10'000'000,
            .restarts = 1,
            .passes = 6,
            .negotiation = 10'000'000,
            .favours_speed = true};
  }

  [[nodiscard]] constexpr bool is_quick() const { return *this == quick(); }

  friend bool operator==(const Effort&, const Effort&) = default;

  // What each of so many trees may take.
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

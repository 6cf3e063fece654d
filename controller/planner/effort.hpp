// How hard to search.
#pragma once

#include <algorithm>

#include "controller/planner/planner.hpp"
#include "controller/planner/shortest_paths.hpp"

namespace hydrant::planning {

// A step takes some 5 ns, but the clock is never asked.
struct Effort {
  Steps exact = 0;     // for the exact table of one tree
  Steps search = 0;    // for the local search of all trees together
  int restarts = 0;    // of the local search, for each tree
  int passes = 0;      // in which trees make way for each other
  Steps crowding = 0;  // for all those passes together

  static constexpr Effort full(Objective objective) {
    return objective == Objective::cost ? Effort{30'000'000, 400'000'000, 24, 24, 200'000'000}
                                        : Effort{200'000, 100'000'000, 6, 12, 200'000'000};
  }

  // For the many plans that only have to tell whether something fits.
  static constexpr Effort quick() { return {0, 10'000'000, 1, 6, 10'000'000}; }

  friend bool operator==(const Effort&, const Effort&) = default;

  // What each of so many trees may take.
  [[nodiscard]] constexpr Effort shared_by(std::size_t trees) const {
    Effort each = *this;
    each.search = search / std::max<Steps>(static_cast<Steps>(trees), 1);
    each.exact = std::min(exact, each.search);
    return each;
  }
};

}  // namespace hydrant::planning

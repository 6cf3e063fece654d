// The steps from one layout of a VPN to another, such that each fits beside the one before it.
#pragma once

#include <optional>
#include <vector>

#include "controller/planner/vpn/shortage.hpp"

namespace hydrant::planning {

// A drained lane still works, so a step on the way may use it. A lane that is down does not.
enum class ClosedLanes { drained, down };

class Transition {
 public:
  // `free` has the booking of `current` given back.
  Transition(const Topology& topology, const Layout& current, const FreeCapacity& free,
             ClosedLanes closed)
      : topology_(topology), current_(current), free_(free), closed_(closed) {}

  // Make before break, with hoses shrunk first if need be. No site that stays loses its service.
  [[nodiscard]] std::optional<std::vector<Layout>> hitless_steps_to(const Layout& next) const;

  // Takes down the sites whose old routes are in the way, and then makes the new ones.
  [[nodiscard]] std::vector<Layout> disruptive_steps_to(const Layout& next) const;

  // The current routes, with only what `wanted` also has: each hose at the smaller of its sizes.
  [[nodiscard]] Layout shrunk_toward(const Vpn& wanted) const;

  // Where two layouts do not fit together. What the VPN already holds is never a shortage.
  [[nodiscard]] std::vector<Shortage> shortages_between(const Layout& a, const Layout& b) const;

 private:
  // What keeps a step on the old routes from being signalled, or from being followed by `next`.
  [[nodiscard]] std::vector<Shortage> conflicts(const Layout& step, const Layout& next) const;
  [[nodiscard]] bool fit_together(const Layout& a, const Layout& b) const {
    return shortages_between(a, b).empty();
  }

  const Topology& topology_;
  const Layout& current_;
  const FreeCapacity& free_;
  ClosedLanes closed_;
};

}  // namespace hydrant::planning

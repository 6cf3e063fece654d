// Finds the steps from one layout of a VPN to another.
#pragma once

#include <optional>
#include <vector>

#include "controller/planner/vpn/shortage.hpp"

namespace hydrant::planning {

// Why lanes are closed. A drained lane still works, so an intermediate step may use it. No step may
// use a lane that is down.
enum class ClosedLanes { drained, down };

// Routers make the new routes before they break the old ones, so each step must fit into the
// network together with the step before it. If the current layout and the next do not fit together,
// this class finds smaller layouts to put between them.
class Transition {
 public:
  // The caller must have given the booking of `current` back to `free`.
  Transition(const Topology& topology, const Layout& current, const FreeCapacity& free,
             ClosedLanes closed)
      : topology_(topology), current_(current), free_(free), closed_(closed) {}

  // Returns steps in which no site that stays in the VPN loses its service, or nothing if it finds
  // no such steps. Hoses that shrink may do so before the routes move, and hoses that grow may do
  // so afterwards.
  [[nodiscard]] std::optional<std::vector<Layout>> hitless_steps_to(const Layout& next) const;

  // Returns two steps. The first takes down the sites whose old routes are in the way, and the
  // second is `next`.
  [[nodiscard]] std::vector<Layout> disruptive_steps_to(const Layout& next) const;

  // Returns the current routes with only the sites that `wanted` has too, and with each hose at the
  // smaller of its two sizes.
  [[nodiscard]] Layout shrunk_toward(const Vpn& wanted) const;

  // Lists the lanes where two layouts do not fit together. A lane is left out if the VPN already
  // holds enough on it, even if the lane is closed or overbooked.
  [[nodiscard]] std::vector<Shortage> shortages_between(const Layout& a, const Layout& b) const;

 private:
  // Lists the shortages between `step`, which uses the old routes, and `next`. A lane that is down
  // and that `step` uses counts as a shortage too.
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

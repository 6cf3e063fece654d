// Takes a live VPN to what is wanted of it, moving as little as it can.
#pragma once

#include <optional>
#include <vector>

#include "controller/planner/change/transition.hpp"
#include "controller/planner/vpn/attempt.hpp"

namespace hydrant::planning {

class Replanner {
 public:
  struct Options {
    bool reoptimize = false;
    bool may_break = false;
    ClosedLanes closed_lanes = ClosedLanes::drained;
  };

  Replanner(const PlanRequest& request, const Layout& current, Options options)
      : request_(request),
        current_(current),
        options_(options),
        transition_(request.topology, current, request.free, options.closed_lanes) {}

  // The layouts that `Planner::replan` describes, if there are any. A `fallback` is a plan that is
  // known to fit, for if the search finds none.
  std::optional<std::vector<Layout>> steps(std::optional<Plan> fallback = std::nullopt);

  // Why `steps` gave none.
  [[nodiscard]] Refusal refusal() const;

 private:
  void find_targets();
  [[nodiscard]] bool is_worth_moving(const Plan& from, const Plan& to) const;
  [[nodiscard]] std::optional<std::vector<Layout>> plan_beside_old_routes() const;

  const PlanRequest& request_;
  const Layout& current_;
  Options options_;
  Transition transition_;
  std::vector<Layout> targets_;          // each fits by itself; the best is first
  std::optional<Attempt> from_scratch_;  // made only if it is needed
};

}  // namespace hydrant::planning

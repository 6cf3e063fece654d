// Plans how a live VPN gets from its current layout to the one that is wanted.
#pragma once

#include <optional>
#include <vector>

#include "controller/planner/change/transition.hpp"
#include "controller/planner/vpn/attempt.hpp"

namespace hydrant::planning {

// Plans one change of a live VPN, and moves as few routes as it can. It first finds the *targets*:
// layouts of the wanted VPN that would fit if the old routes were gone. One keeps the current
// routes, and one is planned from scratch. It then takes the first of these that works:
//
// 1. A *hitless* transition to a target, in which no site that stays loses its service.
// 2. A hitless transition to a new plan that stays within the capacity which the old routes leave.
// 3. If `may_break` allows it, a transition that takes down the sites whose routes are in the way.
class Replanner {
 public:
  // `reoptimize` and `may_break` have the same meanings as in `ReplanOptions`, in planner.hpp.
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

  // Returns the layouts that `Planner::replan` describes, or nothing if no transition was found.
  // `fallback` is a plan that is known to fit. That plan is tried after the targets that the
  // search finds.
  std::optional<std::vector<Layout>> steps(std::optional<Plan> fallback = std::nullopt);

  // Explains why `steps` returned nothing.
  [[nodiscard]] Refusal refusal() const;

 private:
  void find_targets();
  [[nodiscard]] bool is_worth_moving(const Plan& from, const Plan& to) const;
  [[nodiscard]] std::optional<std::vector<Layout>> plan_beside_old_routes() const;

  const PlanRequest& request_;
  const Layout& current_;
  Options options_;
  Transition transition_;
  // The layouts of the wanted VPN that would fit if the old routes were gone. The best is first.
  std::vector<Layout> targets_;
  // The plan that ignores the current routes. It is made when it is first needed.
  std::optional<Attempt> from_scratch_;
};

}  // namespace hydrant::planning

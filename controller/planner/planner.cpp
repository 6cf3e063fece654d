#include "controller/planner/planner.hpp"

#include "controller/model/limits.hpp"
#include "controller/planner/change/partial_admission.hpp"
#include "controller/planner/change/replanner.hpp"
#include "controller/planner/refusal/refusal.hpp"
#include "controller/planner/vpn/attempt.hpp"

namespace hydrant {

using planning::Attempt;
using planning::ClosedLanes;
using planning::PlanRequest;

FreeCapacity without_limits(const Topology& topology, FreeCapacity free) {
  // This is enough for a full mesh of the largest pipes.
  constexpr auto plenty = Bandwidth::from_kbps(limits::mbps * 1000 * limits::sites * limits::sites);
  Reservations extra;
  for (const ArcId arc : topology.arc_ids()) {
    for (const LaneId lane : topology.lanes_of(arc)) {
      if (free.is_closed(lane)) continue;
      extra.push_back({lane, plenty});
      break;
    }
  }
  free.give_back(extra);
  return free;
}

Planner::Planner(const Topology& topology)
    : graph_(std::make_shared<const planning::NetworkGraph>(topology)) {}

Outcome Planner::plan(const Vpn& vpn, const FreeCapacity& free, Objective objective) const {
  const PlanRequest request(*graph_, vpn, free, objective);
  Attempt attempt = plan_from_scratch(request);
  if (!attempt.fits) return tl::unexpected(explain_failure(request, attempt));
  return std::move(*attempt.plan);
}

Comparison Planner::compare(const Vpn& vpn, const FreeCapacity& free, Objective objective) const {
  Comparison comparison;
  Vpn variant = vpn;
  const auto attempt_on = [&](const FreeCapacity& capacity) {
    return plan_from_scratch(PlanRequest(*graph_, variant, capacity, objective));
  };
  for (const Model model : all_models) {
    variant.model = model;
    Attempt attempt = attempt_on(free);
    const bool fits = attempt.fits;
    if (attempt.plan && !fits) attempt = attempt_on(without_limits(graph_->topology(), free));
    if (attempt.plan) comparison.push_back({model, attempt.plan->cost, fits});
  }
  return comparison;
}

tl::expected<std::vector<Layout>, Refusal> Planner::replan(const Layout& current, const Vpn& wanted,
                                                           const FreeCapacity& free,
                                                           ReplanOptions options) const {
  const PlanRequest request(*graph_, wanted, free, options.objective);
  planning::Replanner replanner(request, current,
                                {.reoptimize = options.reoptimize, .may_break = options.may_break});
  if (auto steps = replanner.steps()) return std::move(*steps);
  return tl::unexpected(replanner.refusal());
}

Restoration Planner::restore(const Layout& current, const Vpn& wanted, const FreeCapacity& free,
                             Objective objective) const {
  const auto replanner_for = [&](const PlanRequest& request) {
    return planning::Replanner(request, current,
                               {.may_break = true, .closed_lanes = ClosedLanes::down});
  };
  const PlanRequest whole(*graph_, wanted, free, objective);
  if (auto steps = replanner_for(whole).steps()) return {std::move(*steps)};

  // The whole VPN has no plan, so some of its sites are cut off.
  planning::PartialAdmission admission = planning::admit_partially(whole, current);
  const PlanRequest part(*graph_, admission.served.vpn, free, objective);
  std::vector<Layout> steps = replanner_for(part).steps(std::move(admission.served.plan)).value();
  return {std::move(steps), std::move(admission.cut_off)};
}

}  // namespace hydrant

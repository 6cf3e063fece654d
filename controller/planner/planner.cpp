#include "controller/planner/planner.hpp"

#include "controller/model/limits.hpp"
#include "controller/planner/change/partial_admission.hpp"
#include "controller/planner/change/replanner.hpp"
#include "controller/planner/refusal/refusal.hpp"
#include "controller/planner/vpn/attempt.hpp"

namespace hydrant {

using planning::Attempt;
using planning::ClosedLanes;
using planning::Request;

FreeCapacity without_limits(const Topology& topology, FreeCapacity free) {
  constexpr auto plenty = Bandwidth::from_kbps(limits::mbps * 1000 * limits::sites * limits::sites);
  Reservations gift;
  for (const ArcId arc : topology.arc_ids()) {
    for (const LaneId lane : topology.lanes_of(arc)) {
      if (free.is_closed(lane)) continue;
      gift.push_back({lane, plenty});
      break;
    }
  }
  free.give_back(gift);
  return free;
}

Planner::Planner(const Topology& topology)
    : graph_(std::make_shared<const planning::Graph>(topology)) {}

Outcome Planner::plan(const Vpn& vpn, const FreeCapacity& free, Objective objective) const {
  const Request request(*graph_, vpn, free, objective);
  Attempt attempt = attempt_afresh(request);
  if (!attempt.fits) return tl::unexpected(explain_failure(request, attempt));
  return std::move(*attempt.plan);
}

Comparison Planner::compare(const Vpn& vpn, const FreeCapacity& free, Objective objective) const {
  Comparison comparison;
  Vpn variant = vpn;
  const auto attempt_on = [&](const FreeCapacity& capacity) {
    return attempt_afresh(Request(*graph_, variant, capacity, objective));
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
  const Request request(*graph_, wanted, free, options.objective);
  planning::Change change(request, current,
                          {.reoptimize = options.reoptimize, .may_break = options.may_break});
  if (auto steps = change.steps()) return std::move(*steps);
  return tl::unexpected(change.refusal());
}

Restoration Planner::restore(const Layout& current, const Vpn& wanted, const FreeCapacity& free,
                             Objective objective) const {
  const auto change_to = [&](const Request& request) {
    return planning::Change(request, current,
                            {.may_break = true, .closed_lanes = ClosedLanes::down});
  };
  const Request whole(*graph_, wanted, free, objective);
  if (auto steps = change_to(whole).steps()) return {std::move(*steps)};

  planning::Triage triage = planning::triage(whole, current);
  const Request part(*graph_, triage.served.vpn, free, objective);
  return {change_to(part).steps(std::move(triage.served.plan)).value(), std::move(triage.cut_off)};
}

}  // namespace hydrant

#include "controller/planner/refusal/refusal.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "controller/planner/refusal/unservable_sites.hpp"

namespace hydrant::planning {
namespace {

// `fitting_share` stops after this many trial plans, or once its result is within 1 % of its upper
// bound on the share.
constexpr int most_probes = 7;
constexpr double close_enough = 0.99;

// Rounds down to three significant digits.
double rounded_down(double share) {
  if (share <= 0) return 0;
  const double scale = std::pow(10, 2 - std::floor(std::log10(share)));
  return std::floor(share * scale * (1 + 1e-14)) / scale;
}

// Returns the share of the VPN's hoses that would fit on the routes of `plan`. That plan was made
// with every hose scaled by `planned`.
double share_on(const Plan& plan, double planned, const FreeCapacity& free) {
  double share = infinity;
  for (const auto& [lane, rate] : plan.reservations) {
    share = std::min(share, planned * as_kbps(free.on(lane)) / as_kbps(rate));
  }
  return share;
}

// Makes a trial plan with every hose scaled by `share`.
Attempt attempt_share(const PlanRequest& request, double share) {
  Vpn smaller = request.vpn;
  for (Site& site : smaller.sites) {
    for (Bandwidth* hose : {&site.send, &site.receive}) {
      *hose = Bandwidth::from_kbps(static_cast<std::int64_t>(as_kbps(*hose) * share));
    }
  }
  return plan_from_scratch(request.with_quick_effort(smaller));
}

// Finds the largest share of the VPN that fits, by bisection. Each *probe* plans one share, and
// narrows the range in two more ways. Its routes show a share that should fit, which is the
// `estimate`. If it finds a cut (a set of links too small for the traffic that must cross them),
// that lowers the `ceiling`. Such a ceiling often fits exactly, so it is tried next. The result is
// always a share that a probe has shown to fit.
std::optional<double> fitting_share(const PlanRequest& request, const Attempt& failed) {
  double fits = 0;  // the largest share that a probe has shown to fit
  double estimate = share_on(*failed.plan, 1, request.free);
  double ceiling = failed.cut ? failed.cut->share : 1;
  bool is_ceiling_untried = failed.cut.has_value();
  for (int left = most_probes; left > 0 && fits < ceiling * close_enough; --left) {
    estimate = std::clamp(estimate, fits, std::max(fits, ceiling));
    const bool is_last = left == 1 || estimate >= ceiling * close_enough;
    double share = is_last ? estimate : (estimate + ceiling) / 2;
    if (is_ceiling_untried) share = ceiling;
    share = rounded_down(share);
    if (share <= fits) break;
    const Attempt probe = attempt_share(request, share);
    if (!probe.plan || probe.plan->trees.empty()) break;
    if (probe.fits) {
      fits = share;
    } else {
      ceiling = share * (probe.cut ? probe.cut->share : 1);
      if (estimate >= ceiling) estimate = fits;
    }
    is_ceiling_untried = probe.cut && left > 2;
    estimate = std::max(estimate, share_on(*probe.plan, share, request.free));
  }
  return fits > 0 ? std::optional(fits) : std::nullopt;
}

Refusal refuse_for_unservable_sites(const PlanRequest& request) {
  const std::vector<UnservableSite> unservable = find_unservable_sites(request);
  if (unservable.empty()) {
    return {.reason = "no routes were found that meet the constraints",
            .obstacle = Obstacle::delay};
  }
  const UnservableSite& first = unservable.front();
  Refusal refusal{.reason = first.reason, .obstacle = first.obstacle, .proved = true};
  for (const UnservableSite& each : unservable) {
    refusal.sites.push_back(request.vpn.site(each.site).name);
  }
  if (unservable.size() > 1) {
    refusal.reason += fmt::format(" ({} sites cannot be served)", unservable.size());
  }
  return refusal;
}

}  // namespace

Refusal explain_failure(const PlanRequest& request, const Attempt& attempt) {
  if (!attempt.plan) return refuse_for_unservable_sites(request);
  const std::vector<Shortage> shortages = shortages_of(attempt.plan->reservations, request.free);
  Refusal refusal{.reason = describe(request.topology, request.vpn, shortages.front()),
                  .bottlenecks = bottlenecks_of(request.topology, shortages),
                  .proved = attempt.cut.has_value(),
                  .fitting_share = fitting_share(request, attempt)};
  if (attempt.cut) {
    refusal.reason += ". No plan exists: " + attempt.cut->reason;
  } else {
    refusal.reason += request.arc_costs.has_delay_bound()
                          ? ". No plan was found within max_delay_ms, though one may exist"
                          : ". No plan was found, though one may exist";
  }
  if (refusal.fitting_share) {
    refusal.reason += fmt::format(". {:.3g}% of each hose would fit", *refusal.fitting_share * 100);
  }
  return refusal;
}

std::vector<Bottleneck> bottlenecks_of(const Topology& topology,
                                       std::span<const Shortage> shortages) {
  std::vector<Bottleneck> bottlenecks;
  std::set<ArcId> listed;
  for (const auto& [lane, needed, free] : shortages) {
    const ArcId arc = topology.lane(lane).arc;
    if (listed.insert(arc).second) bottlenecks.push_back({arc, needed, free});
  }
  return bottlenecks;
}

}  // namespace hydrant::planning

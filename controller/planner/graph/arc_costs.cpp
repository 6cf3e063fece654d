#include "controller/planner/graph/arc_costs.hpp"

#include <algorithm>
#include <cmath>

#include "controller/model/exclusions.hpp"
#include "controller/model/hose_rule.hpp"

namespace hydrant::planning {
namespace {

// Sums of delays are rounded. This tolerance admits a route that takes exactly `max_delay_ms`.
constexpr double delay_tolerance_ms = 1e-9;

// What the `balance` objective adds to an arc's cost. It is zero for an empty arc, grows
// exponentially with utilisation, and is higher for an arc of small capacity.
double congestion_surcharge(const NetworkGraph& graph, double capacity, double free) {
  constexpr double steepness = 7;  // from empty to full, the price grows about a thousand times
  if (free >= capacity) return 0;
  return graph.mean_cost() * (std::exp(steepness * (1 - free / capacity)) - 1) *
         graph.mean_capacity_kbps() / capacity;
}

void set_price_and_residual(ArcCosts& arc_costs, const FreeCapacity& free, Arc arc,
                            Objective objective) {
  const NetworkGraph& graph = *arc_costs.graph;
  Bandwidth capacity;
  Bandwidth spare;     // what is free on all open lanes together
  Bandwidth residual;  // what is free on the emptiest lane
  bool is_open = false;
  for (const LaneId lane : graph.topology().lanes_of(ArcId(arc))) {
    if (free.is_closed(lane)) continue;
    is_open = true;
    capacity += graph.topology().lane(lane).capacity;
    spare += std::max(free.on(lane), Bandwidth());
    residual = std::max(residual, free.on(lane));
  }
  const double surcharge = objective == Objective::balance
                               ? congestion_surcharge(graph, as_kbps(capacity), as_kbps(spare))
                               : 0;
  arc_costs.prices_are_costs &= surcharge == 0;
  arc_costs.price[arc] = is_open ? graph.cost(arc) + surcharge : infinity;
  arc_costs.residual[arc] = as_kbps(residual);
}

// Returns a penalty that exceeds the charge of any tree of this VPN that fits. The factor of 16 is
// a margin, because `NegotiatedCongestion` raises the prices of overloaded arcs.
double penalty_above_any_tree(const ArcCosts& arc_costs, const Vpn& vpn) {
  double prices = 0;
  for (const double price : arc_costs.price) prices += price == infinity ? 0 : price;
  HoseSums all;
  for (const Site& site : vpn.sites) all += HoseSums::of(site);
  const Bandwidth largest_load =
      vpn.model == Model::pipe ? all.receive() : std::min(all.send(), all.receive());
  return 16 * prices * as_kbps(largest_load);
}

}  // namespace

bool ArcCosts::is_symmetric() const {
  for (Arc arc = 0; arc < price.size(); arc += 2) {
    if (price[arc] != price[reverse(arc)]) return false;
  }
  return true;
}

double ArcCosts::price_of(const Reservations& reservations) const {
  double sum = 0;
  for (const auto& [lane, rate] : reservations) sum += price[graph->arc_of(lane)] * as_kbps(rate);
  return sum;
}

ArcCosts make_arc_costs(const NetworkGraph& graph, const Vpn& vpn, const FreeCapacity& free,
                        Objective objective) {
  ArcCosts arc_costs{.graph = &graph,
                     .price = std::vector<double>(graph.arc_count()),
                     .residual = std::vector<double>(graph.arc_count())};
  for (Arc arc = 0; arc < graph.arc_count(); ++arc) {
    set_price_and_residual(arc_costs, free, arc, objective);
  }
  for (const ArcId arc : excluded_arcs(graph.topology(), vpn.constraints)) {
    arc_costs.price[arc.value()] = infinity;
  }
  arc_costs.penalty = penalty_above_any_tree(arc_costs, vpn);
  arc_costs.max_delay_ms = vpn.constraints.max_delay_ms.value_or(infinity) + delay_tolerance_ms;
  return arc_costs;
}

}  // namespace hydrant::planning

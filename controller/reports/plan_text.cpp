#include "controller/reports/plan_text.hpp"

#include <algorithm>

#include "controller/model/routes.hpp"
#include "controller/reports/table.hpp"
#include "support/log.hpp"

namespace hydrant {
namespace {

constexpr Table::Align right = Table::Align::right;

std::string name_of(const Topology& topology, LaneId id) {
  const Lane& lane = topology.lane(id);
  const std::string& link = topology.link(lane.arc).name;
  return lane.component ? fmt::format("{} (component {})", link, lane.component->value()) : link;
}

}  // namespace

std::string plan_text(const Topology& topology, const Vpn& vpn, const Plan& plan) {
  const std::string headline =
      fmt::format("{}: admitted as {}, cost {}{}\n", printable(vpn.name), name_of(vpn.model),
                  number_text(plan.cost), plan.optimal ? " (optimal)" : "");
  if (plan.reservations.empty()) return headline + "No traffic crosses the network.\n";
  Table table({{"link"}, {"from"}, {"to"}, {"Mbit/s", right}, {"capacity", right}});
  for (const auto& [lane, rate] : plan.reservations) {
    const ArcId arc = topology.lane(lane).arc;
    table.add_row({name_of(topology, lane), topology.node(topology.tail(arc)).name,
                   topology.node(topology.head(arc)).name, number_text(rate.mbps()),
                   number_text(topology.lane(lane).capacity.mbps())});
  }
  return headline + '\n' + table.text();
}

std::string routes_text(const Topology& topology, const Vpn& vpn, const Plan& plan) {
  Table table({{"from"}, {"to"}, {"ms", right}, {"route"}});
  for_each_route(
      topology, vpn, plan.trees, [&](SiteId from, SiteId to, std::span<const LaneId> route) {
        std::string nodes = topology.node(vpn.site(from).pe).name;
        double delay_ms = 0;
        for (const LaneId lane : route) {
          const ArcId arc = topology.lane(lane).arc;
          nodes += " > " + topology.node(topology.head(arc)).name;
          delay_ms += topology.direction(arc).delay_ms;
        }
        table.add_row(
            {vpn.site(from).name, vpn.site(to).name, fmt::format("{:.1f}", delay_ms), nodes});
      });
  return table.text();
}

std::string refusal_text(const Topology& topology, const Vpn& vpn, const Refusal& refusal) {
  const std::string headline = printable(vpn.name + ": refused: " + refusal.reason) + '\n';
  if (refusal.bottlenecks.empty()) return headline;
  Table table({{"bottleneck"}, {"from"}, {"to"}, {"needed Mbit/s", right}, {"free Mbit/s", right}});
  for (const auto& [arc, needed, free] : refusal.bottlenecks) {
    table.add_row({topology.link(arc).name, topology.node(topology.tail(arc)).name,
                   topology.node(topology.head(arc)).name, number_text(needed.mbps()),
                   number_text(free.mbps())});
  }
  return headline + '\n' + table.text();
}

std::string comparison_text(const Comparison& comparison) {
  if (comparison.empty()) return "No model has routes for this VPN.\n";
  const double least = std::ranges::min(comparison, {}, &ModelCost::cost).cost;
  Table table({{"model"}, {"cost", right}, {"vs least", right}, {"fits"}});
  for (const ModelCost& each : comparison) {
    table.add_row({std::string(name_of(each.model)), number_text(each.cost),
                   least > 0 ? fmt::format("{:.2f}x", each.cost / least) : "-",
                   each.fits ? "yes" : "no"});
  }
  return table.text();
}

}  // namespace hydrant

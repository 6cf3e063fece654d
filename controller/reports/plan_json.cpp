#include "controller/reports/plan_json.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "controller/model/routes.hpp"

namespace hydrant {
namespace {

using Json = nlohmann::ordered_json;

// Rounds a cost to twelve significant digits, which hides floating-point error. A whole number is
// written as an integer, without ".0".
Json cost_json(double cost) {
  cost = std::strtod(fmt::format("{:.12g}", cost).c_str(), nullptr);
  if (cost == std::floor(cost) && cost < 1e15) return static_cast<std::int64_t>(cost);
  return cost;
}

// An ordered JSON object copies its members whenever it grows, so this reserves space for them.
Json object_with_capacity(std::size_t members) {
  Json object = Json::object();
  object.get_ref<Json::object_t&>().reserve(members);
  return object;
}

}  // namespace

Json arc_json(const Topology& topology, ArcId arc) {
  Json row = object_with_capacity(6);
  row["link"] = topology.link(arc).name;
  row["from"] = topology.node(topology.tail(arc)).name;
  row["to"] = topology.node(topology.head(arc)).name;
  return row;
}

Json reservation_json(const Topology& topology, const Reservation& reservation) {
  const Lane& lane = topology.lane(reservation.lane);
  Json row = arc_json(topology, lane.arc);
  if (lane.component) row["component"] = lane.component->value();
  row["mbps"] = rate_json(reservation.rate);
  return row;
}

std::string_view name_of(Obstacle obstacle) {
  switch (obstacle) {
    case Obstacle::capacity:
      return "capacity";
    case Obstacle::reach:
      return "reach";
    case Obstacle::exclusion:
      return "exclusion";
    case Obstacle::delay:
      return "delay";
    case Obstacle::transition:
      return "transition";
  }
  return {};
}

Json route_json(const Topology& topology, const Site& from, const Site& to,
                std::span<const LaneId> route) {
  Json row = object_with_capacity(3);
  row["from"] = from.name;
  row["to"] = to.name;
  Json& links = row["links"] = Json::array();
  for (const LaneId lane : route) links.push_back(topology.link(topology.lane(lane).arc).name);
  if (std::ranges::none_of(route,
                           [&](LaneId l) { return topology.lane(l).component.has_value(); })) {
    return row;
  }
  Json& components = row["components"] = Json::array();
  for (const LaneId lane : route) {
    const std::optional<ComponentId> component = topology.lane(lane).component;
    components.push_back(component ? Json(component->value()) : Json());
  }
  return row;
}

Json plan_json(const Topology& topology, const Vpn& vpn, const Plan& plan, bool with_routes) {
  Json answer = object_with_capacity(8);
  answer["name"] = vpn.name;
  answer["admitted"] = true;
  answer["model"] = name_of(vpn.model);
  answer["cost"] = cost_json(plan.cost);
  answer["optimal"] = plan.optimal;
  Json& reservations = answer["reservations"] = Json::array();
  for (const Reservation& each : plan.reservations) {
    reservations.push_back(reservation_json(topology, each));
  }
  if (with_routes) {
    Json& routes = answer["routes"] = Json::array();
    for_each_route(topology, vpn, plan.trees,
                   [&](SiteId from, SiteId to, std::span<const LaneId> route) {
                     routes.push_back(route_json(topology, vpn.site(from), vpn.site(to), route));
                   });
  }
  return answer;
}

Json refusal_json(const Topology& topology, const Vpn& vpn, const Refusal& refusal) {
  Json answer = Json::object();
  answer["name"] = vpn.name;
  answer["admitted"] = false;
  answer["reason"] = refusal.reason;
  answer["obstacle"] = name_of(refusal.obstacle);
  answer["proved"] = refusal.proved;
  for (const Bottleneck& bottleneck : refusal.bottlenecks) {
    Json row = arc_json(topology, bottleneck.arc);
    row["needed_mbps"] = rate_json(bottleneck.needed);
    row["free_mbps"] = rate_json(bottleneck.free);
    answer["bottlenecks"].push_back(std::move(row));
  }
  if (!refusal.sites.empty()) answer["sites"] = refusal.sites;
  if (refusal.fitting_share) answer["fitting_share"] = *refusal.fitting_share;
  return answer;
}

void add_comparison(Json& answer, const Comparison& comparison) {
  Json costs = Json::object();
  Json unfit = Json::array();
  for (const ModelCost& each : comparison) {
    costs[std::string(name_of(each.model))] = cost_json(each.cost);
    if (!each.fits) unfit.push_back(name_of(each.model));
  }
  answer["compare"] = std::move(costs);
  answer["compare_unfit"] = std::move(unfit);
}

}  // namespace hydrant

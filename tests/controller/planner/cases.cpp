#include "tests/controller/planner/cases.hpp"

#include <utility>

namespace hydrant::test {

Topology CaseGenerator::topology(int nodes, int links) {
  std::vector<Node> made_nodes;
  for (int at = 0; at < nodes; ++at) made_nodes.push_back({.name = fmt::format("n{}", at)});
  std::vector<Link> made_links;
  for (int at = 1; at <= links; ++at) {
    const int a = at < nodes ? at : between(1, nodes - 1);
    Link link{fmt::format("l{}", at), NodeId(a), NodeId(between(0, a - 1)), direction(), {}};
    if (options_.bundles && one_in(3)) {
      const Bandwidth each = link.forward.capacity;
      link.forward.capacity = {};
      for (const int id : {1, 2}) {
        link.forward.components.push_back({ComponentId(id), each});
        link.forward.capacity += each;
      }
    }
    const bool differs = options_.one_way && link.forward.components.empty() && one_in(2);
    link.reverse = differs ? direction() : link.forward;
    made_links.push_back(std::move(link));
  }
  return {"random", std::move(made_nodes), std::move(made_links)};
}

Direction CaseGenerator::direction() {
  Direction side{
      .capacity = Bandwidth::from_kbps(options_.tight ? 20'000 * between(0, 8) : 1 << 30),
      .cost = static_cast<double>(between(0, 9)),
      .delay_ms = static_cast<double>(between(0, 5))};
  if (one_in(8)) side.groups = {"subsea"};
  return side;
}

Vpn CaseGenerator::vpn(const Topology& topology, Model model, int sites) {
  Vpn vpn{.name = "acme", .model = model};
  const bool has_spokes = one_in(3);
  for (int number = 1; number <= sites; ++number) {
    vpn.sites.push_back(site(topology, number));
    if (has_spokes && number > 1 && !one_in(4)) vpn.sites.back().role = SiteRole::spoke;
  }
  if (!options_.constraints) return vpn;
  if (one_in(2)) vpn.constraints.max_delay_ms = between(3, 12);
  if (one_in(5)) vpn.constraints.exclude_groups = {"subsea"};
  if (one_in(5)) vpn.constraints.exclude_links = {fmt::format("l{}", between(1, 9))};
  if (one_in(8)) vpn.constraints.exclude_nodes = {fmt::format("n{}", between(0, 9))};
  return vpn;
}

Site CaseGenerator::site(const Topology& topology, int number) {
  return {.name = fmt::format("s{}", number),
          .pe = NodeId(random_() % topology.nodes().size()),
          .send = hose(),
          .receive = hose(),
          .hose = HoseId(number)};
}

Bandwidth CaseGenerator::hose() {
  return Bandwidth::from_kbps(one_in(10) ? 0 : between(1, one_in(2) ? 20'000 : 90'000));
}

std::string held_by(const Topology& topology, const Plan& plan) {
  std::string text;
  for (const auto& [id, rate] : plan.reservations) {
    const Lane& lane = topology.lane(id);
    text += fmt::format(
        "{}{}>{}{} {}", text.empty() ? "" : ", ", topology.node(topology.tail(lane.arc)).name,
        topology.node(topology.head(lane.arc)).name,
        lane.component ? fmt::format("/{}", lane.component->value()) : "", mbps_text(rate));
  }
  return text;
}

void close_link(const Topology& topology, FreeCapacity& free, std::string_view name) {
  const ArcId arc = forward_arc(topology.find_link(name).value());
  for (const ArcId way : {arc, opposite(arc)}) {
    for (const LaneId lane : topology.lanes_of(way)) free.close(lane);
  }
}

}  // namespace hydrant::test

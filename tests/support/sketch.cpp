#include "tests/support/sketch.hpp"

#include <map>
#include <stdexcept>

namespace hydrant::test {
namespace {

Bandwidth rate(double mbps) {
  return Bandwidth::from_mbps(mbps).value();
}

Direction direction_of(const LinkSketch& link) {
  Direction side{.capacity = rate(link.mbps * std::max(link.components, 1)),
                 .cost = link.cost,
                 .delay_ms = link.delay_ms};
  for (int id = 1; id <= link.components; ++id) {
    side.components.push_back({ComponentId(id), rate(link.mbps)});
  }
  return side;
}

}  // namespace

Topology sketch_topology(const std::vector<LinkSketch>& links) {
  std::vector<Node> nodes;
  std::map<std::string, NodeId> ids;
  const auto node_named = [&](const std::string& name) {
    const auto [entry, is_new] = ids.emplace(name, nodes.size());
    if (is_new) nodes.push_back({.name = name});
    return entry->second;
  };

  std::vector<Link> made;
  std::map<std::string, int> uses;
  for (const LinkSketch& link : links) {
    std::string name = link.a + "-" + link.b;
    if (const int use = ++uses[name]; use > 1) name += "#" + std::to_string(use);
    const Direction side = direction_of(link);
    made.push_back({name, node_named(link.a), node_named(link.b), side, side});
  }
  return {"sketch", std::move(nodes), std::move(made)};
}

Vpn sketch_vpn(const Topology& topology, Model model, const std::vector<SiteSketch>& sites,
               std::string name) {
  Vpn vpn{.name = std::move(name), .model = model};
  for (const SiteSketch& site : sites) {
    vpn.sites.push_back({.name = site.name,
                         .pe = topology.find_node(site.pe).value(),
                         .send = rate(site.send),
                         .receive = rate(site.receive),
                         .role = site.role,
                         .hose = HoseId(vpn.sites.size() + 1)});
  }
  return vpn;
}

LaneId lane_between(const Topology& topology, std::string_view from, std::string_view to) {
  for (const ArcId arc : topology.arcs_from(topology.find_node(from).value())) {
    if (topology.node(topology.head(arc)).name == to) return *topology.lanes_of(arc).begin();
  }
  throw std::invalid_argument(fmt::format("no link from {} to {}", from, to));
}

}  // namespace hydrant::test

#include "southbound/network/router/config.hpp"

#include <algorithm>
#include <queue>
#include <tuple>
#include <unordered_map>

namespace hydrant::router {
namespace {

// The Recovery Time that a router advertises, which is how long its neighbours keep their state for
// it after it restarts. The time is short, because a restart loses the labels and that state then
// carries no traffic. It is just long enough that the neighbours need not rebuild the LSPs that are
// signalled again at once.
constexpr std::chrono::seconds recovery_time{2};

using FirstHops = std::unordered_map<IpAddress, IpAddress>;

// Maps each address in the topology to the interface of `source` on which the cheapest route to it
// starts (Dijkstra's algorithm). Ties go to the route with fewer hops, so that links of zero cost
// cannot cause a forwarding loop.
FirstHops first_hops(const Topology& topology, NodeId source) {
  using Reached = std::tuple<double, std::size_t, NodeId, ArcId>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> frontier;
  for (const ArcId arc : topology.arcs_from(source)) {
    frontier.emplace(topology.direction(arc).cost, 1, topology.head(arc), arc);
  }
  FirstHops hops;
  while (!frontier.empty()) {
    const auto [cost, length, node, first] = frontier.top();
    frontier.pop();
    const IpAddress& interface = topology.direction(first).address;
    if (node == source) continue;
    const bool is_first_visit = hops.emplace(topology.node(node).router_id, interface).second;
    if (!is_first_visit) continue;
    for (const ArcId arc : topology.arcs_from(node)) {
      hops.emplace(topology.direction(arc).address, interface);
      frontier.emplace(cost + topology.direction(arc).cost, length + 1, topology.head(arc), first);
    }
  }
  return hops;
}

InterfaceConfig interface_of(const Topology& topology, ArcId arc) {
  const Direction& out = topology.direction(arc);
  const Direction& back = topology.direction(opposite(arc));
  InterfaceConfig config{out.address, back.address, topology.node(topology.head(arc)).router_id};
  for (const Component& component : out.components) {
    const auto far = std::ranges::find(back.components, component.id, &Component::id);
    config.lanes.push_back({component.id, component.capacity, component.address,
                            far == back.components.end() ? IpAddress() : far->address});
  }
  if (config.lanes.empty()) config.lanes.push_back({.capacity = out.capacity});
  return config;
}

}  // namespace

Config config_of(const std::shared_ptr<const Topology>& topology, NodeId node,
                 session::Settings settings) {
  Config config{.session = std::move(settings),
                .takes_sites = topology->node(node).role == NodeRole::pe};
  config.session.recovery = recovery_time;
  config.session.address = topology->node(node).router_id;
  for (const ArcId arc : topology->arcs_from(node)) {
    config.interfaces.push_back(interface_of(*topology, arc));
  }

  // The table of first hops is computed on first use. Planned routes name every hop, so most
  // routers never need the table.
  config.route_toward = [topology, node,
                         hops = std::optional<FirstHops>()](const IpAddress& destination) mutable {
    if (!hops) hops = first_hops(*topology, node);
    const auto found = hops->find(destination);
    return found == hops->end() ? std::nullopt : std::optional(found->second);
  };
  return config;
}

}  // namespace hydrant::router

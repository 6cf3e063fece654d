#include "controller/model/routes.hpp"

#include <algorithm>
#include <unordered_map>

namespace hydrant {
namespace {

using LanesFrom = std::unordered_map<NodeId, std::vector<LaneId>>;

// The lane by which traffic from `source` reaches each node of a tree.
std::unordered_map<NodeId, LaneId> arrivals(const Topology& topology, const LanesFrom& lanes_from,
                                            NodeId source) {
  std::unordered_map<NodeId, LaneId> arrival;
  std::vector<NodeId> frontier{source};
  while (!frontier.empty()) {
    const auto onward = lanes_from.find(frontier.back());
    frontier.pop_back();
    if (onward == lanes_from.end()) continue;
    for (const LaneId lane : onward->second) {
      const NodeId next = topology.head(topology.lane(lane).arc);
      if (next != source && arrival.emplace(next, lane).second) frontier.push_back(next);
    }
  }
  return arrival;
}

}  // namespace

void for_each_route(const Topology& topology, const Vpn& vpn, std::span<const Tree> trees,
                    const RouteVisitor& visit) {
  const auto tail_of = [&](LaneId lane) { return topology.tail(topology.lane(lane).arc); };
  std::vector<LaneId> route;
  for (const Tree& tree : trees) {
    LanesFrom lanes_from;
    for (const LaneId lane : tree.lanes) lanes_from[tail_of(lane)].push_back(lane);

    for (const SiteId from : tree.senders) {
      const NodeId source = vpn.site(from).pe;
      const auto arrival = arrivals(topology, lanes_from, source);
      for (const SiteId to : tree.receivers) {
        if (!talks(vpn.site(from), vpn.site(to))) continue;
        route.clear();
        for (NodeId node = vpn.site(to).pe; node != source; node = tail_of(route.back())) {
          route.push_back(arrival.at(node));
        }
        std::ranges::reverse(route);
        visit(from, to, route);
      }
    }
  }
}

}  // namespace hydrant

#include "tests/controller/planner/oracle.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "controller/model/routes.hpp"

namespace hydrant::test {
namespace {

using Path = std::vector<LaneId>;
using Hose = std::pair<HoseId, NodeId>;
using Group = std::tuple<Model, Hose, Hose>;

struct Route {
  Model model;
  const Site* from;
  const Site* to;
  Path path;
};
using Routes = std::vector<Route>;

Hose hose_of(const Site* site) {
  return {site->hose, site->pe};
}

Group group_of(const Route& route) {
  const bool by_sender = route.model == Model::pipe || route.model == Model::hose_specific;
  const bool by_receiver = route.model == Model::pipe || route.model == Model::sink_tree;
  return {route.model, by_sender ? hose_of(route.from) : Hose(),
          by_receiver ? hose_of(route.to) : Hose()};
}

Routes pairs_of(const Vpn& vpn) {
  Routes pairs;
  for (const Site& from : vpn.sites) {
    for (const Site& to : vpn.sites) {
      if (talks(from, to)) pairs.push_back({vpn.model, &from, &to, {}});
    }
  }
  return pairs;
}

void add_routes(const Topology& topology, const Layout& layout, Routes& routes) {
  for_each_route(topology, layout.vpn, layout.plan.trees,
                 [&](SiteId from, SiteId to, std::span<const LaneId> path) {
                   routes.push_back({layout.vpn.model, &layout.vpn.site(from), &layout.vpn.site(to),
                                     Path(path.begin(), path.end())});
                 });
}

Reservations rule_of(std::span<const Route> routes) {
  using Sizes = std::map<Hose, Bandwidth>;
  std::map<std::pair<LaneId, Group>, std::pair<Sizes, Sizes>> crossing;
  for (const Route& route : routes) {
    const Bandwidth pipe = std::min(route.from->send, route.to->receive);
    const bool is_pipe = route.model == Model::pipe;
    for (const LaneId lane : route.path) {
      auto& [senders, receivers] = crossing[{lane, group_of(route)}];
      Bandwidth& send = senders[hose_of(route.from)];
      Bandwidth& receive = receivers[hose_of(route.to)];
      send = std::max(send, is_pipe ? pipe : route.from->send);
      receive = std::max(receive, is_pipe ? pipe : route.to->receive);
    }
  }
  const auto sum = [](const Sizes& sizes) {
    Bandwidth total;
    for (const auto& [hose, rate] : sizes) total += rate;
    return total;
  };
  Reservations held;
  for (const auto& [key, sides] : crossing) {
    if (held.empty() || held.back().lane != key.first) held.push_back({key.first, {}});
    held.back().rate += std::min(sum(sides.first), sum(sides.second));
  }
  return held;
}

// The most that the hoses allow across a lane. This is a maximum flow from the senders to the
// receivers that use the lane, so it equals the minimum cut. A cut consists of some senders, and
// every receiver that the other senders reach.
Bandwidth worst_load(const Vpn& vpn, const Routes& routes, LaneId lane) {
  std::vector<unsigned> reached(vpn.sites.size());
  for (const Route& route : routes) {
    if (std::ranges::count(route.path, lane) == 0) continue;
    reached[route.from - vpn.sites.data()] |= 1U << (route.to - vpn.sites.data());
  }
  std::optional<Bandwidth> least;
  for (unsigned cut_senders = 0; cut_senders < 1U << reached.size(); ++cut_senders) {
    Bandwidth cut;
    unsigned cut_receivers = 0;
    for (std::size_t at = 0; at < reached.size(); ++at) {
      const bool is_cut = (cut_senders >> at & 1U) != 0;
      cut += is_cut ? vpn.sites[at].send : Bandwidth();
      cut_receivers |= is_cut ? 0 : reached[at];
    }
    for (std::size_t at = 0; at < reached.size(); ++at) {
      if ((cut_receivers >> at & 1U) != 0) cut += vpn.sites[at].receive;
    }
    least = std::min(least.value_or(cut), cut);
  }
  return *least;
}

double price_of(const Topology& topology, const Reservations& held) {
  double cost = 0;
  for (const auto& [lane, rate] : held) {
    cost += topology.direction(topology.lane(lane).arc).cost * rate.mbps();
  }
  return cost;
}

bool is_allowed(const Topology& topology, const Constraints& constraints, const Route& route) {
  const auto lists = [](const std::vector<std::string>& names, const std::string& name) {
    return std::ranges::count(names, name) > 0;
  };
  std::set<NodeId> visited{route.from->pe};
  NodeId node = route.from->pe;
  double delay_ms = 0;
  for (const LaneId lane : route.path) {
    const ArcId arc = topology.lane(lane).arc;
    if (topology.tail(arc) != node || !visited.insert(topology.head(arc)).second) return false;
    node = topology.head(arc);
    delay_ms += topology.direction(arc).delay_ms;
    if (lists(constraints.exclude_links, topology.link(arc).name)) return false;
    for (const std::string& group : topology.direction(arc).groups) {
      if (lists(constraints.exclude_groups, group)) return false;
    }
  }
  for (const NodeId passed : visited) {
    if (lists(constraints.exclude_nodes, topology.node(passed).name)) return false;
  }
  return node == route.to->pe && delay_ms <= constraints.max_delay_ms.value_or(delay_ms) + 1e-6;
}

// Checks three rules: a Hose LSP enters each router by one link, a sink tree leaves each router by
// one link, and a sharing group takes one component of a bundle.
bool can_be_signalled(const Topology& topology, std::span<const Route> routes) {
  std::map<std::pair<const Site*, NodeId>, LaneId> at_node;
  std::map<std::pair<Group, ArcId>, LaneId> on_arc;
  for (const Route& route : routes) {
    for (const LaneId lane : route.model == Model::pipe ? Path() : route.path) {
      const ArcId arc = topology.lane(lane).arc;
      const auto key = route.model == Model::sink_tree ? std::pair(route.to, topology.tail(arc))
                                                       : std::pair(route.from, topology.head(arc));
      if (at_node.emplace(key, lane).first->second != lane) return false;
      if (on_arc.emplace(std::pair(group_of(route), arc), lane).first->second != lane) return false;
    }
  }
  return true;
}

std::vector<Path> allowed_paths(const Topology& topology, const Vpn& vpn, Route route) {
  std::vector<Path> paths;
  std::set<NodeId> visited;
  const std::function<void(NodeId)> extend = [&](NodeId node) {
    if (node == route.to->pe) {
      if (is_allowed(topology, vpn.constraints, route)) paths.push_back(route.path);
      return;
    }
    if (!visited.insert(node).second) return;
    for (const ArcId arc : topology.arcs_from(node)) {
      for (const LaneId lane : topology.lanes_of(arc)) {
        route.path.push_back(lane);
        extend(topology.head(arc));
        route.path.pop_back();
      }
    }
    visited.erase(node);
  };
  extend(route.from->pe);
  return paths;
}

bool forms_forest(const Topology& topology, std::span<const Route> routes) {
  std::set<LinkId> links;
  for (const Route& route : routes) {
    for (const LaneId lane : route.path) links.insert(link_of(topology.lane(lane).arc));
  }
  std::map<NodeId, NodeId> leader;
  const auto find = [&](NodeId node) {
    while (leader.contains(node)) node = leader[node];
    return node;
  };
  return std::ranges::all_of(links, [&](LinkId id) {
    const NodeId a = find(topology.link(id).a);
    const NodeId b = find(topology.link(id).b);
    return a != b && leader.emplace(a, b).second;
  });
}

// Tries every path for every pair. Adding a route never lowers a reservation, so the search can
// stop at a partial choice that already costs too much or does not fit.
std::optional<double> search(const Topology& topology, const Vpn& vpn, Routes routes,
                             bool only_trees) {
  std::vector<std::vector<Path>> choices;
  for (const Route& route : routes) choices.push_back(allowed_paths(topology, vpn, route));
  const FreeCapacity free(topology);
  std::optional<double> least;
  const std::function<void(std::size_t)> choose = [&](std::size_t count) {
    const auto chosen = std::span(routes).first(count);
    if ((only_trees && !forms_forest(topology, chosen)) || !can_be_signalled(topology, chosen)) {
      return;
    }
    const Reservations held = rule_of(chosen);
    if (!free.fits(held) || (least && price_of(topology, held) >= *least)) return;
    if (count == routes.size()) {
      least = price_of(topology, held);
      return;
    }
    for (const Path& path : choices[count]) {
      routes[count].path = path;
      choose(count + 1);
    }
  };
  choose(0);
  return least;
}

}  // namespace

std::string fault_in(const Topology& topology, const Layout& layout) {
  const auto& [vpn, plan] = layout;
  Routes routes;
  add_routes(topology, layout, routes);
  std::set<std::pair<const Site*, const Site*>> routed;
  for (const Route& route : routes) {
    if (!routed.emplace(route.from, route.to).second) return "a pair has two routes";
    if (!is_allowed(topology, vpn.constraints, route)) return "a route is broken or not allowed";
  }
  if (routed.size() != pairs_of(vpn).size()) return "a pair has no route";
  if (!can_be_signalled(topology, routes)) return "the routes cannot be signalled";
  if (plan.reservations != rule_of(routes)) return "the reservations are not the hose rule's";
  for (const auto& [lane, rate] : plan.reservations) {
    if (vpn.sites.size() <= 8 && rate < worst_load(vpn, routes, lane)) return "hoses can overload";
  }
  for (const Tree& tree : plan.trees) {
    Routes own;
    add_routes(topology, {vpn, {.trees = {tree}}}, own);
    std::set<LaneId> used;
    for (const Route& route : own) used.insert(route.path.begin(), route.path.end());
    if (used.empty() || used.size() != tree.lanes.size()) return "a tree has an unused lane";
  }
  const double cost = price_of(topology, plan.reservations);
  return std::abs(plan.cost - cost) > 1e-9 * cost ? "the cost is wrong" : "";
}

Reservations rule_over(const Topology& topology, std::span<const Layout* const> layouts) {
  Routes routes;
  for (const Layout* layout : layouts) add_routes(topology, *layout, routes);
  return rule_of(routes);
}

std::optional<double> cheapest_trees(const Topology& topology, const Vpn& vpn) {
  std::map<Group, Routes> groups;
  for (const Route& pair : pairs_of(vpn)) groups[group_of(pair)].push_back(pair);
  double cost = 0;
  for (const auto& [group, pairs] : groups) {
    const std::optional<double> least = search(topology, vpn, pairs, true);
    if (!least) return std::nullopt;
    cost += *least;
  }
  return cost;
}

std::optional<double> cheapest_routes(const Topology& topology, const Vpn& vpn) {
  return search(topology, vpn, pairs_of(vpn), false);
}

}  // namespace hydrant::test

#include "southbound/rsvp/extensions/route_tree.hpp"

#include <algorithm>

namespace hydrant::extensions {
namespace {

using rsvp::Hop;
using rsvp::Route;

// Expanding a message may produce at most this many subobjects. That limits the work that a
// neighbour can cause.
constexpr std::size_t max_expanded_hops = 1U << 18U;

struct Position {
  std::size_t route;
  std::ptrdiff_t hop;
};

bool is_same_node_or_link(const Hop& a, const Hop& b) {
  return a.address == b.address && a.kind == b.kind && a.number == b.number;
}

// Finds where the secondary route `self`, which begins at the hop `start`, branches from another of
// the first `count` routes. The search skips the first hop of every other secondary route, because
// that hop only marks where that route itself branches off.
std::optional<Position> find_branch(const std::vector<Route>& routes, std::size_t count,
                                    std::size_t self, const Hop& start) {
  for (std::size_t route = 0; route < count; ++route) {
    if (route == self) continue;
    for (std::ptrdiff_t hop = route == 0 ? 0 : 1; hop < std::ssize(routes[route]); ++hop) {
      if (is_same_node_or_link(routes[route][hop], start)) return Position{route, hop};
    }
  }
  return std::nullopt;
}

// Returns how many leading hops of a route can be left out because an earlier route has them.
std::ptrdiff_t shared_length(const std::vector<Route>& routes, std::size_t self) {
  const Route& route = routes[self];
  for (std::ptrdiff_t hop = std::ssize(route) - 1; hop > 0; --hop) {
    if (!names_node_or_link(route[hop])) continue;
    const auto branch = find_branch(routes, self, self, route[hop]);
    if (branch && branch->hop == hop &&
        std::equal(route.begin(), route.begin() + hop, routes[branch->route].begin())) {
      return hop;
    }
  }
  return 0;
}

}  // namespace

// The loop starts with the last route, so that the earlier routes with which each route is compared
// are still complete.
void compress(std::vector<Route>& routes) {
  for (std::size_t self = routes.size(); self-- > 1;) {
    routes[self].erase(routes[self].begin(), routes[self].begin() + shared_length(routes, self));
  }
}

bool expand(std::vector<Route>& routes) {
  if (routes.size() < 2) return true;
  std::vector<std::optional<Position>> branches(routes.size());
  for (std::size_t self = 1; self < routes.size(); ++self) {
    if (routes[self].empty() || !names_node_or_link(routes[self].front())) continue;
    branches[self] = find_branch(routes, routes.size(), self, routes[self].front());
  }

  std::vector<Route> whole(routes.size());
  std::size_t hops = 0;
  for (std::size_t self = 0; self < routes.size(); ++self) {
    Route& backward = whole[self];
    backward.assign(routes[self].rbegin(), routes[self].rend());
    for (auto branch = branches[self]; branch; branch = branches[branch->route]) {
      const Route& trunk = routes[branch->route];
      backward.insert(backward.end(), trunk.rend() - branch->hop, trunk.rend());
      hops += branch->hop + 1;
      if (hops > max_expanded_hops) return false;
    }
    std::ranges::reverse(backward);
  }
  routes = std::move(whole);
  return true;
}

std::optional<std::vector<SubLspRoute>> sub_lsp_routes_of(const rsvp::Path& path) {
  if (path.session.kind != rsvp::Session::Kind::p2mp) {
    return std::vector<SubLspRoute>{{path.session.destination, path.route}};
  }
  std::vector<Route> routes;
  routes.reserve(path.leaves.size());
  for (const rsvp::PathLeaf& leaf : path.leaves) {
    routes.push_back(routes.empty() ? path.route : leaf.route);
  }
  if (!expand(routes)) return std::nullopt;

  std::vector<SubLspRoute> sub_lsps;
  sub_lsps.reserve(routes.size());
  for (Route& route : routes) {
    sub_lsps.push_back({path.leaves[sub_lsps.size()].destination, std::move(route)});
  }
  return sub_lsps;
}

void set_sub_lsp_routes(rsvp::Path& path, std::vector<SubLspRoute> sub_lsps) {
  std::vector<Route> routes;
  routes.reserve(sub_lsps.size());
  for (SubLspRoute& sub_lsp : sub_lsps) routes.push_back(std::move(sub_lsp.route));
  compress(routes);
  path.route = std::exchange(routes.front(), {});
  path.leaves.clear();
  if (path.session.kind != rsvp::Session::Kind::p2mp) return;
  path.leaves.reserve(sub_lsps.size());
  for (std::size_t i = 0; i < sub_lsps.size(); ++i) {
    path.leaves.push_back({sub_lsps[i].egress, std::move(routes[i])});
  }
}

std::size_t wire_size(const Hop& hop) {
  return hop.kind == Hop::Kind::unnumbered ? 12 : 4 + hop.address.bytes().size();
}

std::size_t wire_size(const Route& route) {
  std::size_t size = 4;
  for (const Hop& hop : route) size += wire_size(hop);
  return size;
}

}  // namespace hydrant::extensions

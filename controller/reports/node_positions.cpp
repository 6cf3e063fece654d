#include "controller/reports/node_positions.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace hydrant {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;
constexpr int unreached = -1;
constexpr std::size_t pivot_spring_budget = 200'000;
constexpr std::size_t fewest_pivots = 24;

// Searches breadth first from `starts`, and calls `visit` with each newly reached node and
// its parent.
template <typename Visitor>
void breadth_first(const Topology& topology, std::vector<NodeId> starts, Visitor&& visit) {
  std::vector<bool> is_seen(topology.nodes().size());
  for (const NodeId node : starts) is_seen[node.value()] = true;
  for (std::size_t at = 0; at < starts.size(); ++at) {
    for (const ArcId arc : topology.arcs_from(starts[at])) {
      const NodeId next = topology.head(arc);
      if (is_seen[next.value()]) continue;
      is_seen[next.value()] = true;
      visit(next, starts[at]);
      starts.push_back(next);
    }
  }
}

// Returns the longitude of the map's left edge. The map is cut at the widest gap between nodes, so
// that a network across the Pacific stays in one piece.
double western_edge(std::vector<double> longitudes) {
  std::ranges::sort(longitudes);
  double edge = longitudes.front();
  double widest = longitudes.front() + 360 - longitudes.back();
  for (std::size_t at = 1; at < longitudes.size(); ++at) {
    if (longitudes[at] - longitudes[at - 1] <= widest) continue;
    widest = longitudes[at] - longitudes[at - 1];
    edge = longitudes[at];
  }
  return edge;
}

// Projects the nodes that have coordinates, and puts every remaining node beside one of
// its neighbours.
std::vector<Point> geographic_positions(const Topology& topology,
                                        const std::vector<NodeId>& located) {
  std::vector<double> longitudes;
  double latitude = 0;
  for (const NodeId node : located) {
    longitudes.push_back(topology.node(node).coordinates->lon);
    latitude += topology.node(node).coordinates->lat / static_cast<double>(located.size());
  }
  const double edge = western_edge(std::move(longitudes));
  std::vector<Point> points(topology.nodes().size(), {0, -latitude});
  double extent = 1e-3;
  for (const NodeId node : located) {
    const auto [lat, lon] = *topology.node(node).coordinates;
    const double east = lon - edge + (lon < edge ? 360 : 0);
    points[node.value()] = {east * std::cos(latitude * radians_per_degree), -lat};
    extent = std::max({extent, points[node.value()].x, std::abs(lat - latitude)});
  }
  breadth_first(topology, located, [&](NodeId node, NodeId neighbour) {
    // Steps of the golden angle, 2.4 radians, spread the nodes evenly around their neighbour.
    const double angle = 2.4 * node.value();
    const Point near = points[neighbour.value()];
    points[node.value()] = {near.x + extent / 40 * std::cos(angle),
                            near.y + extent / 40 * std::sin(angle)};
  });
  return points;
}

// The distance at which two nodes should be drawn.
struct Spring {
  NodeId a;
  NodeId b;
  double length;
  bool moves_both = true;
};

// Returns a spring for each link, and from each node to a few pivots that lie far apart. The pivots
// stand in for all pairs of nodes, which would be too many in a large network.
std::vector<Spring> springs_of(const Topology& topology) {
  const std::size_t nodes = topology.nodes().size();
  const std::size_t pivots =
      std::min(nodes, std::max<std::size_t>(pivot_spring_budget / nodes, fewest_pivots));
  std::vector<Spring> springs;
  for (const Link& link : topology.links()) springs.push_back({link.a, link.b, 1});
  std::vector<int> to_nearest_pivot(nodes, static_cast<int>(nodes));
  for (std::size_t count = 0; count < pivots; ++count) {
    const NodeId pivot(std::ranges::max_element(to_nearest_pivot) - to_nearest_pivot.begin());
    std::vector<int> hops(nodes, unreached);
    hops[pivot.value()] = 0;
    to_nearest_pivot[pivot.value()] = 0;
    breadth_first(topology, {pivot}, [&](NodeId node, NodeId neighbour) {
      const int distance = hops[neighbour.value()] + 1;
      hops[node.value()] = distance;
      to_nearest_pivot[node.value()] = std::min(to_nearest_pivot[node.value()], distance);
      springs.push_back({node, pivot, static_cast<double>(distance), false});
    });
  }
  return springs;
}

// Places the nodes so that each spring is close to its wanted length, by stochastic gradient
// descent. Each round relaxes every spring, in random order, by a smaller step than the
// round before.
std::vector<Point> stress_layout(const Topology& topology) {
  constexpr int rounds = 30;
  constexpr double last_step_size = 0.05;
  std::vector<Spring> springs = springs_of(topology);
  double longest = 1;
  for (const Spring& spring : springs) longest = std::max(longest, spring.length);
  std::minstd_rand random;
  std::uniform_real_distribution<double> anywhere(0, longest);
  std::vector<Point> points(topology.nodes().size());
  for (Point& point : points) point = {anywhere(random), anywhere(random)};

  for (int round = 0; round < rounds; ++round) {
    const double first_step_size = longest * longest;
    const double step_size =
        first_step_size * std::pow(last_step_size / first_step_size, round / (rounds - 1.0));
    std::ranges::shuffle(springs, random);
    for (const Spring& spring : springs) {
      Point& a = points[spring.a.value()];
      Point& b = points[spring.b.value()];
      const double distance = std::max(std::hypot(a.x - b.x, a.y - b.y), 1e-9);
      const double pull = std::min(step_size / (spring.length * spring.length), 1.0) *
                          (distance - spring.length) / distance / 2;
      const Point step{pull * (b.x - a.x), pull * (b.y - a.y)};
      a = {a.x + step.x, a.y + step.y};
      if (spring.moves_both) b = {b.x - step.x, b.y - step.y};
    }
  }
  return points;
}

}  // namespace

std::vector<Point> node_positions(const Topology& topology) {
  if (topology.nodes().empty()) return {};
  std::vector<NodeId> located;
  for (const NodeId node : topology.node_ids()) {
    if (topology.node(node).coordinates) located.push_back(node);
  }
  const bool are_spread = std::ranges::any_of(located, [&](NodeId node) {
    return topology.node(node).coordinates != topology.node(located.front()).coordinates;
  });
  const bool is_map = are_spread && 2 * located.size() > topology.nodes().size();
  return is_map ? geographic_positions(topology, located) : stress_layout(topology);
}

}  // namespace hydrant

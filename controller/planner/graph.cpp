#include "controller/planner/graph.hpp"

#include <algorithm>
#include <numeric>

namespace hydrant::planning {
namespace {

std::vector<Vertex> heads_of(const Topology& topology) {
  std::vector<Vertex> heads;
  for (const ArcId arc : topology.arc_ids()) heads.push_back(topology.head(arc).value());
  return heads;
}

// Each part of the graph is entered at the vertex that has the most links.
std::vector<Vertex> breadth_first(const Adjacency& graph) {
  std::vector<Vertex> starts(graph.vertex_count());
  std::iota(starts.begin(), starts.end(), 0);
  std::ranges::stable_sort(starts, std::greater(),
                           [&](Vertex v) { return graph.hops_from(v).size(); });
  std::vector<Vertex> order;
  std::vector<bool> is_seen(starts.size());
  const auto visit = [&](Vertex vertex) {
    if (!is_seen[vertex]) order.push_back(vertex);
    is_seen[vertex] = true;
  };
  std::size_t next = 0;
  for (const Vertex start : starts) {
    for (visit(start); next < order.size(); ++next) {
      for (const Hop hop : graph.hops_from(order[next])) visit(hop.to);
    }
  }
  return order;
}

double trifling_cost(const Topology& topology) {
  double least = infinity;
  for (const ArcId arc : topology.arc_ids()) {
    if (const double cost = topology.direction(arc).cost; cost > 0) least = std::min(least, cost);
  }
  return least == infinity ? 1 : least * 1e-10;
}

}  // namespace

Adjacency::Adjacency(std::size_t vertex_count, std::vector<Vertex> heads)
    : heads_(std::move(heads)), first_hop_(vertex_count + 1), hops_(heads_.size()) {
  for (Arc arc = 0; arc < arc_count(); ++arc) ++first_hop_[tail(arc)];
  std::partial_sum(first_hop_.begin(), first_hop_.end(), first_hop_.begin());
  for (auto arc = static_cast<Arc>(arc_count()); arc-- > 0;) {
    hops_[--first_hop_[tail(arc)]] = {head(arc), arc};
  }
}

Graph::Graph(const Topology& topology)
    : Adjacency(topology.nodes().size(), heads_of(topology)),
      topology_(topology),
      sweep_order_(breadth_first(*this)) {
  const double trifle = trifling_cost(topology);
  const auto arcs = static_cast<double>(arc_count());
  for (const ArcId arc : topology.arc_ids()) {
    const Direction& side = topology.direction(arc);
    costs_.push_back(std::max(side.cost, trifle));
    delays_.push_back(side.delay_ms);
    mean_cost_ += costs_.back() / arcs;
    mean_capacity_kbps_ += static_cast<double>(side.capacity.kbps()) / arcs;
    has_one_way_costs_ |= side.cost != topology.direction(opposite(arc)).cost;
  }
}

}  // namespace hydrant::planning

#include "controller/planner/graph/network_graph.hpp"

#include <algorithm>

#include "controller/planner/graph/connectivity.hpp"

namespace hydrant::planning {
namespace {

std::vector<Vertex> heads_of(const Topology& topology) {
  std::vector<Vertex> heads;
  for (const ArcId arc : topology.arc_ids()) heads.push_back(topology.head(arc).value());
  return heads;
}

// A cost so far below every real one that it only breaks ties.
double negligible_cost(const Topology& topology) {
  double least = infinity;
  for (const ArcId arc : topology.arc_ids()) {
    if (const double cost = topology.direction(arc).cost; cost > 0) least = std::min(least, cost);
  }
  return least == infinity ? 1 : least * 1e-10;
}

}  // namespace

NetworkGraph::NetworkGraph(const Topology& topology)
    : Digraph(topology.nodes().size(), heads_of(topology)),
      topology_(topology),
      sweep_order_(breadth_first_order(*this)) {
  const double least_cost = negligible_cost(topology);
  const auto arcs = static_cast<double>(arc_count());
  for (const ArcId arc : topology.arc_ids()) {
    const Direction& side = topology.direction(arc);
    costs_.push_back(std::max(side.cost, least_cost));
    delays_.push_back(side.delay_ms);
    mean_cost_ += costs_.back() / arcs;
    mean_capacity_kbps_ += static_cast<double>(side.capacity.kbps()) / arcs;
    has_one_way_costs_ |= side.cost != topology.direction(opposite(arc)).cost;
  }
}

}  // namespace hydrant::planning

// The topology in the form that the planner's searches read.
#pragma once

#include <span>
#include <vector>

#include "controller/model/topology.hpp"
#include "controller/planner/graph/digraph.hpp"

namespace hydrant::planning {

// Sums of prices are rounded, so two that differ by less than this share count as equal.
inline constexpr double relative_tolerance = 1e-11;

// The graph of a topology, with the cost and the delay of each arc. A vertex's number is its
// NodeId, and an arc's number is its ArcId. A bundle is one arc in each direction: its lanes are
// chosen after the route.
class NetworkGraph : public Digraph {
 public:
  explicit NetworkGraph(const Topology& topology);

  [[nodiscard]] const Topology& topology() const { return topology_; }
  [[nodiscard]] Arc arc_of(LaneId lane) const { return topology_.lane(lane).arc.value(); }

  // An arc of cost zero is given a negligible cost, so that among routes that cost nothing, the one
  // with the fewest hops wins.
  [[nodiscard]] double cost(Arc arc) const { return costs_[arc]; }
  [[nodiscard]] double delay(Arc arc) const { return delays_[arc]; }

  // Every vertex, in breadth-first order from the best-connected one. Shortest paths tend to follow
  // this order or its reverse, so Bellman-Ford passes in this order converge quickly.
  [[nodiscard]] std::span<const Vertex> sweep_order() const { return sweep_order_; }

  [[nodiscard]] double mean_cost() const { return mean_cost_; }
  [[nodiscard]] double mean_capacity_kbps() const { return mean_capacity_kbps_; }
  // Whether some link costs more in one direction than in the other.
  [[nodiscard]] bool has_one_way_costs() const { return has_one_way_costs_; }
  [[nodiscard]] bool has_bundles() const { return topology_.lane_ids().size() > arc_count(); }

 private:
  const Topology& topology_;
  std::vector<Vertex> sweep_order_;
  std::vector<double> costs_;
  std::vector<double> delays_;
  double mean_cost_ = 0;
  double mean_capacity_kbps_ = 0;
  bool has_one_way_costs_ = false;
};

}  // namespace hydrant::planning

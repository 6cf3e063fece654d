// The topology as the searches read it: flat arrays, indexed by plain numbers.
#pragma once

#include <span>
#include <vector>

#include "controller/model/topology.hpp"
#include "controller/planner/graph/digraph.hpp"

namespace hydrant::planning {

// Sums of prices that differ by less than this share are equal.
inline constexpr double relative_tolerance = 1e-11;

class NetworkGraph : public Digraph {
 public:
  explicit NetworkGraph(const Topology& topology);

  [[nodiscard]] const Topology& topology() const { return topology_; }
  [[nodiscard]] Arc arc_of(LaneId lane) const { return topology_.lane(lane).arc.value(); }

  // A link that costs nothing is given a trifle, so that of two free routes the shorter wins.
  [[nodiscard]] double cost(Arc arc) const { return costs_[arc]; }
  [[nodiscard]] double delay(Arc arc) const { return delays_[arc]; }

  // Every vertex, breadth first, so that most routes run with this order or against it for long.
  [[nodiscard]] std::span<const Vertex> sweep_order() const { return sweep_order_; }

  [[nodiscard]] double mean_cost() const { return mean_cost_; }
  [[nodiscard]] double mean_capacity_kbps() const { return mean_capacity_kbps_; }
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

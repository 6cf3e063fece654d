// The topology as the searches read it: flat arrays, indexed by plain numbers.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "controller/model/topology.hpp"

namespace hydrant::planning {

using Vertex = std::uint32_t;  // the value of a NodeId
using Arc = std::uint32_t;     // the value of an ArcId

inline constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

// Sums of prices that differ by less than this share are equal.
inline constexpr double rounding = 1e-11;

constexpr Arc reverse(Arc arc) {
  return arc ^ 1U;
}

struct Hop {
  Vertex to;
  Arc arc;
};

// Which arcs leave each vertex.
class Adjacency {
 public:
  // `heads` gives the vertex that each arc reaches. An arc's reverse is next to it.
  Adjacency(std::size_t vertex_count, std::vector<Vertex> heads);

  [[nodiscard]] std::size_t vertex_count() const { return first_hop_.size() - 1; }
  [[nodiscard]] std::size_t arc_count() const { return heads_.size(); }
  [[nodiscard]] Vertex head(Arc arc) const { return heads_[arc]; }
  [[nodiscard]] Vertex tail(Arc arc) const { return heads_[reverse(arc)]; }
  [[nodiscard]] std::span<const Hop> hops_from(Vertex vertex) const {
    return {hops_.data() + first_hop_[vertex], hops_.data() + first_hop_[vertex + 1]};
  }

 private:
  std::vector<Vertex> heads_;
  std::vector<std::uint32_t> first_hop_;
  std::vector<Hop> hops_;
};

class Graph : public Adjacency {
 public:
  explicit Graph(const Topology& topology);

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

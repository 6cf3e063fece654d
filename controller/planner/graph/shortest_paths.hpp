// Shortest paths, for weights that are given in an array.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "controller/planner/graph/digraph.hpp"

namespace hydrant::planning {

// The measure that bounds a search in place of time. One unit is about one look at an arc or at a
// node of a tree.
using Work = std::int64_t;

// Finds shortest paths with Boost's Dijkstra, or with its breadth-first search where all weights
// are equal. One object serves many searches in turn, and holds the result of the last.
//
// Weights are indexed by arc. They are never negative, and an infinite weight forbids its arc.
class ShortestPaths {
 public:
  explicit ShortestPaths(const Digraph& graph);

  // Finds the paths from `source` to every vertex. If there are `targets`, which must be distinct,
  // it stops at the farthest of them, and the distances of vertices beyond may be too long.
  void from(Vertex source, std::span<const double> weights, std::span<const Vertex> targets = {});

  // Adds more sources to the last search, whose weights must not have changed. It updates only the
  // vertices that come nearer than `limit`.
  void add_sources(std::span<const Vertex> sources, double limit);

  // Lowers the caller's own `distance` and `arrival`, both by vertex, outward from `sources`. Each
  // source starts at the distance that it has there.
  void relax_from(std::span<const Vertex> sources, std::span<const double> weights,
                  std::span<double> distance, std::span<Arc> arrival);

  [[nodiscard]] const Digraph& graph() const { return graph_; }
  [[nodiscard]] double distance(Vertex vertex) const { return distance_[vertex]; }

  // By vertex: the last arc of its path. It has a meaning only where the distance is finite.
  [[nodiscard]] std::span<Arc> arrival() { return arrival_; }

  // The vertices whose distance the last `from` or `add_sources` set, nearest first.
  [[nodiscard]] std::span<const Vertex> settled() const { return settled_; }

 private:
  void search(std::span<const Vertex> sources, std::size_t targets_left, double limit);

  const Digraph& graph_;
  std::span<const double> weights_;
  bool are_weights_equal_ = false;
  std::vector<double> distance_;
  std::vector<Arc> arrival_;
  std::vector<boost::default_color_type> colour_;
  std::vector<char> is_target_;
  std::vector<Vertex> settled_;
};

}  // namespace hydrant::planning

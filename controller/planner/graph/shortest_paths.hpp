// Shortest paths, for weights that are given in an array.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "controller/planner/graph/digraph.hpp"

namespace hydrant::planning {

// An amount of computation. Searches are limited by work instead of by time. One unit is about one
// look at an arc or at a node of a tree.
using Work = std::int64_t;

// Finds shortest paths with Boost's Dijkstra, or with its breadth-first search where all weights
// are equal. One object serves many searches in turn, and holds the result of the latest search.
//
// Weights are indexed by arc. They are never negative, and an infinite weight forbids its arc.
class ShortestPaths {
 public:
  explicit ShortestPaths(const Digraph& graph);

  // Finds the paths from `source` to every vertex. If `targets` are given, the search stops at
  // the farthest of them, and the distances of vertices beyond it may be too long. The targets
  // must be distinct.
  void from(Vertex source, std::span<const double> weights, std::span<const Vertex> targets = {});

  // Adds more sources to the last search, whose weights must not have changed. It updates only the
  // vertices whose new distance is less than `limit`.
  void add_sources(std::span<const Vertex> sources, double limit);

  // Searches outward from `sources`, and updates the caller's arrays wherever it finds a shorter
  // path. Both arrays are indexed by vertex. Each source starts at its value in `distance`.
  void relax_from(std::span<const Vertex> sources, std::span<const double> weights,
                  std::span<double> distance, std::span<Arc> arrival);

  [[nodiscard]] const Digraph& graph() const { return graph_; }
  [[nodiscard]] double distance(Vertex vertex) const { return distance_[vertex]; }

  // Returns the last arc of the path to each vertex. An entry is valid only if the vertex's
  // distance is finite.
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

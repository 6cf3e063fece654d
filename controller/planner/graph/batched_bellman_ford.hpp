// Finds the distances from several sources at once.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "controller/planner/graph/network_graph.hpp"

namespace hydrant::planning {

// The Bellman-Ford algorithm for eight sources at once. Each vertex holds a row of eight distances,
// so a few vector instructions relax an arc for all the sources, and no queue is needed. The passes
// over the vertices run alternately toward the core of the network and away from it. On a backbone
// a few passes are enough, which is several times as fast as eight runs of Dijkstra's algorithm.
// The search is written by hand because Boost.Graph has no search that serves several sources in
// this way.
class BatchedBellmanFord {
 public:
  static constexpr std::size_t width = 8;

  // `weights` is indexed by arc, and must be the same in both directions of a link.
  BatchedBellmanFord(const NetworkGraph& graph, std::span<const double> weights);

  // Finds the distances from up to `width` sources. Returns false if that takes so many passes that
  // Dijkstra's algorithm would be faster.
  bool solve(std::span<const Vertex> sources);

  // `source` is an index into the last batch of sources.
  [[nodiscard]] double distance(std::size_t source, Vertex vertex) const {
    return rows_[vertex][source];
  }

 private:
  using Row = std::array<double, width>;

  bool sweep();
  void mark_neighbours(Vertex vertex);

  const Digraph& graph_;
  std::span<const double> weights_;
  std::vector<Vertex> order_;
  // Each vertex's distances from the sources.
  std::vector<Row> rows_;
  // For each vertex, whether a neighbour's row has changed since the vertex was last visited.
  std::vector<std::uint32_t> is_stale_;
};

}  // namespace hydrant::planning

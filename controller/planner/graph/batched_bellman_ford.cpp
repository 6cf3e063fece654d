#include "controller/planner/graph/batched_bellman_ford.hpp"

#include <algorithm>
#include <cstring>

namespace hydrant::planning {

BatchedBellmanFord::BatchedBellmanFord(const NetworkGraph& graph, std::span<const double> weights)
    : graph_(graph),
      weights_(weights),
      order_(graph.sweep_order().begin(), graph.sweep_order().end()) {}

bool BatchedBellmanFord::solve(std::span<const Vertex> sources) {
  constexpr int most_passes = 48;
  Row unreached;
  unreached.fill(infinity);
  rows_.assign(graph_.vertex_count(), unreached);
  is_stale_.assign(graph_.vertex_count(), 0);
  for (std::size_t at = 0; at < sources.size(); ++at) {
    rows_[sources[at]][at] = 0;
    mark_neighbours(sources[at]);
  }
  for (int pass = 0; pass < most_passes; ++pass) {
    std::ranges::reverse(order_);
    if (!sweep()) return true;
  }
  return false;
}

// Returns whether any distance fell.
bool BatchedBellmanFord::sweep() {
  bool has_changed = false;
  for (const Vertex vertex : order_) {
    if (is_stale_[vertex] == 0) continue;
    is_stale_[vertex] = 0;
    Row row = rows_[vertex];
    for (const Hop hop : graph_.hops_from(vertex)) {
      const Row& next = rows_[hop.to];
      const double weight = weights_[hop.arc];
#pragma GCC unroll 1  // GCC 12 does not vectorise this loop if it unrolls it first
      for (std::size_t at = 0; at < width; ++at) row[at] = std::min(row[at], next[at] + weight);
    }
    if (std::memcmp(&row, &rows_[vertex], sizeof row) == 0) continue;
    rows_[vertex] = row;
    mark_neighbours(vertex);
    has_changed = true;
  }
  return has_changed;
}

void BatchedBellmanFord::mark_neighbours(Vertex vertex) {
  for (const Hop hop : graph_.hops_from(vertex)) is_stale_[hop.to] = 1;
}

}  // namespace hydrant::planning

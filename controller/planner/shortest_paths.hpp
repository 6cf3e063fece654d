// Dijkstra's algorithm, over buffers that are used again and again.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "controller/planner/graph.hpp"

namespace hydrant::planning {

// Searches are bounded by steps, each about one arc or one branch of a tree looked at.
using Steps = std::int64_t;

// A priority queue. What arrives in order waits in a plain queue and skips the heap, so that links
// of equal cost are searched at the speed of a breadth-first search.
class Frontier {
 public:
  struct Entry {
    double cost;
    std::uint32_t item;
  };

  [[nodiscard]] bool empty() const { return heap_.empty() && next_ == queue_.size(); }

  void clear() {
    heap_.clear();
    queue_.clear();
    next_ = 0;
  }

  void push(double cost, std::uint32_t item) {
    if (next_ == queue_.size() || queue_.back().cost <= cost) {
      queue_.push_back({cost, item});
    } else {
      heap_.emplace_back();
      lift(heap_.size() - 1, {cost, item});
    }
  }

  Entry pop() {
    const bool is_queued =
        next_ < queue_.size() && (heap_.empty() || queue_[next_].cost <= heap_.front().cost);
    return is_queued ? queue_[next_++] : pop_heap();
  }

 private:
  void lift(std::size_t hole, Entry entry) {
    for (; hole > 0 && entry.cost < heap_[(hole - 1) / 2].cost; hole = (hole - 1) / 2) {
      heap_[hole] = heap_[(hole - 1) / 2];
    }
    heap_[hole] = entry;
  }

  // The hole sinks to a leaf without a branch to mispredict, and the last entry rises from there.
  Entry pop_heap() {
    const Entry top = heap_.front();
    const std::size_t last = heap_.size() - 1;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < last; child = 2 * hole + 1) {
      child += heap_[child + 1].cost < heap_[child].cost ? 1 : 0;
      heap_[hole] = heap_[child];
      hole = child;
    }
    if (hole != last) lift(hole, heap_[last]);
    heap_.pop_back();
    return top;
  }

  std::vector<Entry> heap_;
  std::vector<Entry> queue_;
  std::size_t next_ = 0;
};

// Lowers `distance` outward from what is in the frontier. `weigh(arc)` is never negative, and
// `settle(vertex)` returns whether to go on.
template <typename Weigh, typename Settle>
void spread(const Adjacency& graph, Frontier& frontier, std::span<double> distance,
            std::span<Arc> arrival, Weigh&& weigh, Settle&& settle) {
  while (!frontier.empty()) {
    const auto [cost, vertex] = frontier.pop();
    if (cost > distance[vertex]) continue;
    if (!settle(vertex)) break;
    for (const Hop hop : graph.hops_from(vertex)) {
      const double onward = cost + weigh(hop.arc);
      if (onward >= distance[hop.to]) continue;
      distance[hop.to] = onward;
      arrival[hop.to] = hop.arc;
      frontier.push(onward, hop.to);
    }
  }
  frontier.clear();
}

// The shortest paths from one vertex.
struct ShortestPaths {
  explicit ShortestPaths(const Graph& network)
      : graph(network), distance(network.vertex_count()), arrival(network.vertex_count()) {}

  template <typename Settle>
  void from(Vertex source, std::span<const double> weights, Settle&& settle) {
    std::ranges::fill(distance, infinity);
    distance[source] = 0;
    arrival[source] = none;
    frontier.push(0, source);
    spread(
        graph, frontier, distance, arrival, [weights](Arc arc) { return weights[arc]; }, settle);
  }

  void from(Vertex source, std::span<const double> weights) {
    from(source, weights, [](Vertex) { return true; });
  }

  const Graph& graph;
  std::vector<double> distance;
  std::vector<Arc> arrival;  // meaningful where the distance is finite
  Frontier frontier;
};

}  // namespace hydrant::planning

// Finds the cheapest path from any of several starts to any of several ends, within a bound
// on delay.
#pragma once

#include <algorithm>
#include <vector>

#include "controller/planner/graph/dijkstra.hpp"
#include "controller/planner/graph/path_metrics.hpp"
#include "controller/planner/graph/shortest_paths.hpp"

namespace hydrant::planning {

// Finds one path at a time, with arc costs that the caller works out on demand. One object serves
// many searches in turn.
//
// Without a bound on delay, the search is Boost's Dijkstra. With a bound, the cheapest path to a
// vertex may be too slow to extend. So a vertex keeps several partial paths, each dearer but faster
// than the one before. That search is written by hand, because Boost's r_c_shortest_paths allows
// only one start and one end. It also has no cap on the paths that a vertex keeps, so its running
// time can grow exponentially.
class PathSearch {
 public:
  struct Limits {
    double cost = infinity;     // a path must cost less than this
    double delay = infinity;    // a path's delay must not exceed this
    double least_end_cost = 0;  // a lower bound on the cost that any end adds to a path
  };

  explicit PathSearch(const Digraph& graph)
      : graph_(graph),
        distance_(graph.vertex_count(), infinity),
        arrival_(graph.vertex_count()),
        colour_(graph.vertex_count(), boost::white_color) {}

  // Adds a start to the next run. A start may not be an end, and `take` must forbid every arc
  // that leads into a start.
  void start_at(Vertex vertex, PathMetrics metrics) { starts_.push_back({vertex, metrics}); }

  // Returns whether there is a path within the limits. `take(hop)` gives what an arc adds to a
  // path. `end_at(vertex)` gives what ending at a vertex adds, which is infinite unless the vertex
  // is an end. A path stops at the first end that it reaches.
  template <typename Take, typename End>
  bool run(Limits limits, Take&& take, End&& end_at) {
    path_.clear();
    const bool is_found = limits.delay == infinity ? run_dijkstra(limits, take, end_at)
                                                   : run_with_delay_bound(limits, take, end_at);
    starts_.clear();
    return is_found;
  }

  // The arcs of the path that the last run found, from its end back to its start.
  [[nodiscard]] const std::vector<Arc>& path() const { return path_; }
  [[nodiscard]] Work work() const { return work_; }

 private:
  // The most partial paths that the search extends from any one vertex.
  static constexpr int most_settled_paths = 12;

  struct Start {
    Vertex vertex;
    PathMetrics metrics;
  };

  // A path from a start to `vertex`.
  struct PartialPath {
    Vertex vertex;
    Arc arrival;
    std::uint32_t previous;  // the path that this one extends, or `none` for a first hop
    double delay;
  };

  // The best cost and delay of the paths that have reached one vertex so far.
  struct VertexState {
    PathMetrics cheapest_queued;
    double least_settled_delay = infinity;
    int settled = 0;
  };

  struct QueueEntry {
    double cost;
    std::uint32_t index;  // the path's position in `partial_paths_`
  };

  // Of two paths that cost the same, the older one leaves the queue first.
  struct LeavesLater {
    bool operator()(QueueEntry a, QueueEntry b) const {
      return a.cost != b.cost ? a.cost > b.cost : a.index > b.index;
    }
  };

  template <typename Take, typename End>
  bool run_dijkstra(Limits limits, Take& take, End& end_at) {
    // A hop into an end completes a path. `weigh` records that path at once and hides the hop from
    // Dijkstra's algorithm, so that `limits.cost` falls as early as it can.
    Arc best_last_arc = none;
    const auto weigh = [&](Hop hop, double so_far) {
      const double cost = take(hop).cost;
      if (so_far + cost + limits.least_end_cost >= limits.cost) return infinity;
      const double end_cost = end_at(hop.to).cost;
      if (end_cost == infinity) return cost;
      if (so_far + cost + end_cost < limits.cost) {
        limits.cost = so_far + cost + end_cost;
        best_last_arc = hop.arc;
      }
      return infinity;
    };

    step_off_starts(limits, weigh);

    reached_.clear();
    const auto settle = [&](Vertex vertex) {
      reached_.push_back(vertex);
      const double limit = limits.cost - limits.least_end_cost;
      if (distance_[vertex] < limit) work_ += graph_.degree(vertex);
      return limit;
    };
    DistanceSearch(graph_, {distance_.data(), arrival_.data(), colour_.data()}, weigh, settle)
        .run_dijkstra(sources_);

    for (const Vertex vertex : reached_) distance_[vertex] = infinity;
    work_ += std::ssize(starts_) + std::ssize(reached_);
    for (Arc arc = best_last_arc; arc != none; arc = arrival_[graph_.tail(arc)]) {
      path_.push_back(arc);
    }
    return !path_.empty();
  }

  // Sets `sources_` to the vertices that are one hop from a start. Most starts lead only to other
  // starts or straight to an end, so this keeps the heap small. `weigh` may lower `limits.cost`.
  template <typename Weigh>
  void step_off_starts(const Limits& limits, Weigh& weigh) {
    sources_.clear();
    for (const auto& [vertex, metrics] : starts_) {
      arrival_[vertex] = none;
      if (metrics.cost + limits.least_end_cost >= limits.cost) continue;
      work_ += graph_.degree(vertex);
      for (const Hop hop : graph_.hops_from(vertex)) {
        const double cost = metrics.cost + weigh(hop, metrics.cost);
        if (cost >= distance_[hop.to]) continue;
        if (distance_[hop.to] == infinity) sources_.push_back(hop.to);
        distance_[hop.to] = cost;
        arrival_[hop.to] = hop.arc;
      }
    }
    const auto is_too_dear = [&](Vertex vertex) {
      return distance_[vertex] + limits.least_end_cost >= limits.cost;
    };
    for (const Vertex vertex : sources_) {
      if (is_too_dear(vertex)) distance_[vertex] = infinity;
    }
    std::erase_if(sources_, is_too_dear);
  }

  template <typename Take, typename End>
  bool run_with_delay_bound(Limits limits, Take& take, End& end_at) {
    at_vertex_.resize(graph_.vertex_count());

    // A hop into an end completes a path at once. So only the vertices between the starts and the
    // ends are ever queued.
    PartialPath best{none, none, none, 0};
    const auto extend = [&](std::uint32_t index, Vertex vertex, PathMetrics so_far) {
      work_ += graph_.degree(vertex);
      for (const Hop hop : graph_.hops_from(vertex)) {
        const PathMetrics metrics = take(hop);
        const double cost = so_far.cost + metrics.cost;
        const PartialPath path{hop.to, hop.arc, index, so_far.delay + metrics.delay};
        if (cost + limits.least_end_cost >= limits.cost || path.delay > limits.delay) continue;
        const PathMetrics end = end_at(hop.to);
        if (end.cost == infinity) {
          enqueue(path, cost);
        } else if (cost + end.cost < limits.cost && path.delay + end.delay <= limits.delay) {
          limits.cost = cost + end.cost;
          best = path;
        }
      }
    };
    for (const auto& [vertex, metrics] : starts_) {
      if (metrics.cost + limits.least_end_cost < limits.cost) extend(none, vertex, metrics);
    }
    while (!queue_.empty() && queue_.front().cost + limits.least_end_cost < limits.cost) {
      const auto [cost, index] = queue_.front();
      std::ranges::pop_heap(queue_, LeavesLater());
      queue_.pop_back();
      const PartialPath path = partial_paths_[index];
      if (try_to_settle(path)) extend(index, path.vertex, {cost, path.delay});
    }

    if (best.arrival != none) {
      path_.push_back(best.arrival);
      for (auto at = best.previous; at != none; at = partial_paths_[at].previous) {
        path_.push_back(partial_paths_[at].arrival);
      }
    }
    for (const PartialPath& path : partial_paths_) at_vertex_[path.vertex] = {};
    work_ += std::ssize(starts_) + std::ssize(partial_paths_);
    partial_paths_.clear();
    queue_.clear();
    return !path_.empty();
  }

  // Queues a path, unless it is neither cheaper nor faster than the cheapest path that has been
  // queued for the same vertex.
  void enqueue(PartialPath path, double cost) {
    PathMetrics& cheapest = at_vertex_[path.vertex].cheapest_queued;
    if (cost >= cheapest.cost && path.delay >= cheapest.delay) return;
    if (cost < cheapest.cost) cheapest = {cost, path.delay};
    queue_.push_back({cost, static_cast<std::uint32_t>(partial_paths_.size())});
    std::ranges::push_heap(queue_, LeavesLater());
    partial_paths_.push_back(path);
  }

  // Paths leave the queue cheapest first, so a later path to the same vertex is of use only if it
  // is faster. Returns whether the path should be extended.
  bool try_to_settle(const PartialPath& path) {
    VertexState& known = at_vertex_[path.vertex];
    if (path.delay >= known.least_settled_delay) return false;
    if (known.settled == most_settled_paths) return false;
    known.least_settled_delay = path.delay;
    ++known.settled;
    return true;
  }

  const Digraph& graph_;
  std::vector<Start> starts_;
  std::vector<Arc> path_;
  Work work_ = 0;

  // The working space of `run_dijkstra`. The first three arrays are indexed by vertex.
  std::vector<double> distance_;  // every entry is infinite between runs
  std::vector<Arc> arrival_;
  std::vector<boost::default_color_type> colour_;
  std::vector<Vertex> sources_;
  std::vector<Vertex> reached_;

  // The working space of `run_with_delay_bound`.
  std::vector<PartialPath> partial_paths_;
  std::vector<VertexState> at_vertex_;
  std::vector<QueueEntry> queue_;  // a heap, with the cheapest path at the front
};

}  // namespace hydrant::planning

// The cheapest path from any of several starts to any of several ends, within a delay.
#pragma once

#include <vector>

#include "controller/planner/shortest_paths.hpp"

namespace hydrant::planning {

// What taking an arc, or stopping at a vertex, adds to a path. An infinite cost forbids it.
struct Toll {
  double cost = infinity;
  double delay = 0;
};

// A vertex is passed again only by a path that is dearer but faster, and only a few times. Where
// all delays are zero, that is Dijkstra's algorithm.
class PathSearch {
 public:
  struct Limits {
    double cost = infinity;   // a path must cost less
    double delay = infinity;  // and take no longer
    double least_end_cost = 0;
  };

  explicit PathSearch(const Adjacency& graph) : graph_(graph), visits_(graph.vertex_count()) {}

  void start_at(Vertex vertex, Toll toll) { offer({vertex, none, none, toll.delay}, toll.cost); }

  // Runs from the starts given since the last run. `take(hop)` and `end_at(vertex)` give tolls.
  template <typename Take, typename End>
  bool run(Limits limits, Take&& take, End&& end_at) {
    std::uint32_t best = none;
    while (!frontier_.empty()) {
      const auto [cost, index] = frontier_.pop();
      if (cost + limits.least_end_cost >= limits.cost) break;
      const Label label = labels_[index];
      if (!settle(label)) continue;
      const Toll end = end_at(label.vertex);
      if (end.cost != infinity) {
        if (cost + end.cost >= limits.cost || label.delay + end.delay > limits.delay) continue;
        limits.cost = cost + end.cost;
        best = index;
        continue;
      }
      for (const Hop hop : graph_.hops_from(label.vertex)) {
        ++steps_;
        const Toll toll = take(hop);
        if (cost + toll.cost + limits.least_end_cost >= limits.cost) continue;
        if (label.delay + toll.delay > limits.delay) continue;
        offer({hop.to, hop.arc, index, label.delay + toll.delay}, cost + toll.cost);
      }
    }
    finish(best);
    return best != none;
  }

  // The arcs of the path that the last run found, from its end back to its start.
  [[nodiscard]] const std::vector<Arc>& path() const { return path_; }
  [[nodiscard]] Steps steps() const { return steps_; }

 private:
  static constexpr int most_visits = 12;

  struct Label {
    Vertex vertex;
    Arc arrival;
    std::uint32_t previous;
    double delay;
  };

  struct Visits {
    Toll cheapest_offer;
    double least_settled_delay = infinity;
    int count = 0;
  };

  void offer(Label label, double cost) {
    Toll& cheapest = visits_[label.vertex].cheapest_offer;
    if (cost >= cheapest.cost && label.delay >= cheapest.delay) return;
    if (cost < cheapest.cost) cheapest = {cost, label.delay};
    frontier_.push(cost, static_cast<std::uint32_t>(labels_.size()));
    labels_.push_back(label);
  }

  bool settle(const Label& label) {
    Visits& visits = visits_[label.vertex];
    if (label.delay >= visits.least_settled_delay || visits.count == most_visits) return false;
    visits.least_settled_delay = label.delay;
    ++visits.count;
    return true;
  }

  void finish(std::uint32_t last) {
    path_.clear();
    for (; last != none && labels_[last].arrival != none; last = labels_[last].previous) {
      path_.push_back(labels_[last].arrival);
    }
    for (const Label& label : labels_) visits_[label.vertex] = {};
    steps_ += std::ssize(labels_);
    labels_.clear();
    frontier_.clear();
  }

  const Adjacency& graph_;
  Frontier frontier_;
  std::vector<Label> labels_;
  std::vector<Visits> visits_;  // by vertex
  std::vector<Arc> path_;
  Steps steps_ = 0;
};

}  // namespace hydrant::planning

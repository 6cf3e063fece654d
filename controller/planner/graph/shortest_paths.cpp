#include "controller/planner/graph/shortest_paths.hpp"

#include <algorithm>

#include "controller/planner/graph/dijkstra.hpp"

namespace hydrant::planning {
namespace {

bool are_finite_weights_equal(std::span<const double> weights) {
  const auto first = std::ranges::find_if(weights, [](double w) { return w != infinity; });
  return std::all_of(first, weights.end(), [&](double w) { return w == *first || w == infinity; });
}

auto weigh_by(std::span<const double> weights) {
  return [weights](Hop hop, double) { return weights[hop.arc]; };
}

}  // namespace

ShortestPaths::ShortestPaths(const Digraph& graph)
    : graph_(graph),
      distance_(graph.vertex_count()),
      arrival_(graph.vertex_count()),
      colour_(graph.vertex_count(), boost::white_color),
      is_target_(graph.vertex_count()) {
  settled_.reserve(graph.vertex_count());
}

void ShortestPaths::from(Vertex source, std::span<const double> weights,
                         std::span<const Vertex> targets) {
  weights_ = weights;
  are_weights_equal_ = are_finite_weights_equal(weights);
  std::ranges::fill(distance_, infinity);
  distance_[source] = 0;
  arrival_[source] = none;
  for (const Vertex target : targets) is_target_[target] = 1;
  search({&source, 1}, targets.size(), infinity);
  for (const Vertex target : targets) is_target_[target] = 0;
}

void ShortestPaths::add_sources(std::span<const Vertex> sources, double limit) {
  for (const Vertex source : sources) distance_[source] = 0;
  search(sources, 0, limit);
}

void ShortestPaths::search(std::span<const Vertex> sources, std::size_t targets_left,
                           double limit) {
  settled_.clear();
  const auto settle = [&](Vertex vertex) {
    settled_.push_back(vertex);
    if (is_target_[vertex] != 0) {
      --targets_left;
      if (targets_left == 0) limit = distance_[vertex];
    }
    return limit;
  };
  DistanceSearch search(graph_, {distance_.data(), arrival_.data(), colour_.data()},
                        weigh_by(weights_), settle);
  if (are_weights_equal_) {
    search.run_breadth_first(sources);
  } else {
    search.run_dijkstra(sources);
  }
}

void ShortestPaths::relax_from(std::span<const Vertex> sources, std::span<const double> weights,
                               std::span<double> distance, std::span<Arc> arrival) {
  const auto no_limit = [](Vertex) { return infinity; };
  DistanceSearch(graph_, {distance.data(), arrival.data(), colour_.data()}, weigh_by(weights),
                 no_limit)
      .run_dijkstra(sources);
}

}  // namespace hydrant::planning

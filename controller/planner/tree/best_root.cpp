#include "controller/planner/tree/best_root.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "controller/planner/graph/batched_bellman_ford.hpp"

namespace hydrant::planning {
namespace {

// With fewer terminals than this, finding all their distances is quicker than ruling vertices out.
constexpr std::size_t many_terminals = 384;

Vertex least_of(const std::vector<double>& by_vertex) {
  return static_cast<Vertex>(std::ranges::min_element(by_vertex) - by_vertex.begin());
}

// Calls `visit(terminal, distance_to)` for each terminal in turn.
template <typename Visitor>
void for_each_distances(const NetworkGraph& graph, const TreeProblem& problem,
                        std::span<const double> weights, ShortestPaths& paths, Visitor&& visit) {
  BatchedBellmanFord batch(graph, weights);
  bool is_batch_faster = true;
  std::vector<Vertex> sources;
  for (auto left = std::span(problem.terminals()); !left.empty();) {
    const auto some = left.first(std::min(left.size(), BatchedBellmanFord::width));
    left = left.subspan(some.size());
    sources.clear();
    for (const Terminal& terminal : some) sources.push_back(terminal.vertex);
    is_batch_faster = is_batch_faster && batch.solve(sources);
    for (std::size_t at = 0; at < some.size(); ++at) {
      if (is_batch_faster) {
        visit(some[at], [&](Vertex vertex) { return batch.distance(at, vertex); });
      } else {
        paths.from(some[at].vertex, weights);
        visit(some[at], [&](Vertex vertex) { return paths.distance(vertex); });
      }
    }
  }
}

Vertex median_by_all_distances(const NetworkGraph& graph, const TreeProblem& problem,
                               std::span<const double> weights, ShortestPaths& paths) {
  std::vector<double> sum(paths.graph().vertex_count());
  for_each_distances(graph, problem, weights, paths,
                     [&](const Terminal& terminal, auto&& distance_to) {
                       const double load = problem.load_of(terminal.hoses).both();
                       for (Vertex at = 0; at < sum.size(); ++at) sum[at] += load * distance_to(at);
                     });
  const Vertex best = least_of(sum);
  return sum[best] == infinity ? problem.root() : best;
}

// A search from one vertex gives its own sum, and a lower bound on every other's: by the triangle
// inequality, v is at least |d(v) - d(t)| from terminal t. Most vertices are ruled out unsearched.
class MedianByElimination {
 public:
  MedianByElimination(const TreeProblem& problem, std::span<const double> weights,
                      ShortestPaths& paths)
      : problem_(problem),
        weights_(weights),
        paths_(paths),
        load_at_(paths.graph().vertex_count()),
        bound_(paths.graph().vertex_count()) {
    for (const Terminal& terminal : problem.terminals()) {
      total_load_ += load_at_[terminal.vertex] = problem.load_of(terminal.hoses).both();
    }
  }

  // Gives up once it has searched half as often as there are terminals.
  std::optional<Vertex> find() {
    Vertex best = problem_.root();
    double least_sum = search_from(best);
    if (least_sum == infinity) return best;
    for (std::size_t searches = 1; 2 * searches < problem_.terminals().size(); ++searches) {
      const Vertex candidate = least_of(bound_);
      if (bound_[candidate] >= least_sum) return best;
      if (const double sum = search_from(candidate); sum < least_sum) {
        least_sum = sum;
        best = candidate;
      }
    }
    return std::nullopt;
  }

 private:
  double search_from(Vertex source) {
    paths_.from(source, weights_);
    double sum = 0;
    for (const Terminal& terminal : problem_.terminals()) {
      sum += load_at_[terminal.vertex] * paths_.distance(terminal.vertex);
    }
    if (sum != infinity) raise_bounds(sum);
    bound_[source] = infinity;
    return sum;
  }

  void raise_bounds(double sum) {
    double nearer_load = 0;
    double nearer_sum = 0;
    for (const Vertex vertex : paths_.settled()) {
      const double distance = paths_.distance(vertex);
      nearer_load += load_at_[vertex];
      nearer_sum += load_at_[vertex] * distance;
      const double bound = (distance * nearer_load - nearer_sum) +
                           (sum - nearer_sum - distance * (total_load_ - nearer_load));
      bound_[vertex] = std::max(bound_[vertex], bound);
    }
    if (paths_.settled().size() == bound_.size()) return;
    for (std::size_t at = 0; at < bound_.size(); ++at) {
      if (paths_.distance(at) == infinity) bound_[at] = infinity;
    }
  }

  const TreeProblem& problem_;
  std::span<const double> weights_;
  ShortestPaths& paths_;
  std::vector<double> load_at_;
  std::vector<double> bound_;
  double total_load_ = 0;
};

}  // namespace

Vertex find_median(const NetworkGraph& graph, const TreeProblem& problem,
                   std::span<const double> weights, ShortestPaths& paths) {
  if (problem.terminals().size() >= many_terminals) {
    if (const auto median = MedianByElimination(problem, weights, paths).find()) return *median;
  }
  return median_by_all_distances(graph, problem, weights, paths);
}

std::vector<bool> find_corridor(const NetworkGraph& graph, const TreeProblem& problem,
                                std::span<const double> weights, double stretch,
                                ShortestPaths& paths) {
  const std::size_t vertices = paths.graph().vertex_count();
  std::vector<std::vector<double>> distances;  // of the terminals so far
  std::vector<double> overshoot(vertices, infinity);
  for_each_distances(graph, problem, weights, paths,
                     [&](const Terminal& terminal, auto&& distance_to) {
                       std::vector<double> own(vertices);
                       for (Vertex at = 0; at < vertices; ++at) own[at] = distance_to(at);
                       for (const std::vector<double>& other : distances) {
                         const double longest = stretch * other[terminal.vertex];
                         if (longest == infinity) continue;
                         for (Vertex at = 0; at < vertices; ++at) {
                           overshoot[at] = std::min(overshoot[at], own[at] + other[at] - longest);
                         }
                       }
                       distances.push_back(std::move(own));
                     });
  std::vector<bool> corridor(vertices);
  for (Vertex at = 0; at < vertices; ++at) corridor[at] = overshoot[at] <= 0;
  return corridor;
}

// The centre of a few outlying terminals is that of all, once no other lies farther from it.
Vertex find_centre(const TreeProblem& problem, std::span<const double> weights,
                   ShortestPaths& paths) {
  constexpr int most_outliers = 12;
  std::vector<double> farthest(paths.graph().vertex_count());
  Vertex centre = problem.root();
  for (int round = 0; round < most_outliers; ++round) {
    paths.from(centre, weights);
    const Vertex outlier = std::ranges::max(problem.terminals(), {}, [&](const Terminal& terminal) {
                             return paths.distance(terminal.vertex);
                           }).vertex;
    if (paths.distance(outlier) == infinity || paths.distance(outlier) <= farthest[centre]) break;
    paths.from(outlier, weights);
    for (std::size_t at = 0; at < farthest.size(); ++at) {
      farthest[at] = std::max(farthest[at], paths.distance(at));
    }
    centre = least_of(farthest);
  }
  return centre;
}

}  // namespace hydrant::planning

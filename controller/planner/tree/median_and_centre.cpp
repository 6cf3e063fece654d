#include "controller/planner/tree/median_and_centre.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "controller/planner/graph/batched_bellman_ford.hpp"

namespace hydrant::planning {
namespace {

// From this many terminals on, MedianByElimination is faster than a search from every terminal.
constexpr std::size_t many_terminals = 384;

Vertex least_of(const std::vector<double>& by_vertex) {
  return static_cast<Vertex>(std::ranges::min_element(by_vertex) - by_vertex.begin());
}

// Calls `visit(terminal, distance_to)` for each terminal in turn, where `distance_to(vertex)` is
// the distance from that terminal. It uses the batched Bellman-Ford search until that gives up on a
// batch, and Dijkstra's algorithm from then on.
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
  const auto add_terminal = [&](const Terminal& terminal, auto&& distance_to) {
    const double load = problem.load_of(terminal.hoses).both();
    for (Vertex at = 0; at < sum.size(); ++at) sum[at] += load * distance_to(at);
  };
  for_each_distances(graph, problem, weights, paths, add_terminal);
  const Vertex best = least_of(sum);
  return sum[best] == infinity ? problem.root() : best;
}

// Finds the median without a search from every terminal. A search from any vertex gives that
// vertex's own sum of distances. It also gives a lower bound on the sum of every other vertex v: by
// the triangle inequality, v is at least |d(v) - d(t)| from terminal t. The next search starts from
// the vertex with the lowest bound, until no bound is below the best sum.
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
      load_at_[terminal.vertex] = problem.load_of(terminal.hoses).both();
      total_load_ += load_at_[terminal.vertex];
    }
  }

  // Gives up after half as many searches as there are terminals.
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
  // Returns the sum of the distances from `source` to the terminals, each multiplied by the
  // terminal's load. It also raises the lower bounds of the other vertices.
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

  // The bound of v is the sum of load(t) x |d(v) - d(t)| over all terminals t, where d is the
  // distance from the last source. The vertices are visited in order of distance, so running totals
  // give the sum both for the terminals that are nearer than v and for those that are farther.
  void raise_bounds(double sum) {
    double nearer_load = 0;
    double nearer_sum = 0;
    for (const Vertex vertex : paths_.settled()) {
      const double distance = paths_.distance(vertex);
      nearer_load += load_at_[vertex];
      nearer_sum += load_at_[vertex] * distance;
      const double to_nearer = distance * nearer_load - nearer_sum;
      const double to_farther = sum - nearer_sum - distance * (total_load_ - nearer_load);
      bound_[vertex] = std::max(bound_[vertex], to_nearer + to_farther);
    }
    // A vertex that the search did not reach cannot be the median.
    if (paths_.settled().size() == bound_.size()) return;
    for (std::size_t at = 0; at < bound_.size(); ++at) {
      if (paths_.distance(at) == infinity) bound_[at] = infinity;
    }
  }

  const TreeProblem& problem_;
  std::span<const double> weights_;
  ShortestPaths& paths_;
  // The load of the terminal at each vertex, or zero if the vertex is not a terminal.
  std::vector<double> load_at_;
  // A lower bound on each vertex's sum of distances. It is infinite once the vertex has been tried.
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
  // The distances from each terminal that has been visited so far, indexed by vertex.
  std::vector<std::vector<double>> distances;
  // For each vertex, how far the best path through it exceeds the allowed length.
  std::vector<double> overshoot(vertices, infinity);
  const auto add_terminal = [&](const Terminal& terminal, auto&& distance_to) {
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
  };
  for_each_distances(graph, problem, weights, paths, add_terminal);
  std::vector<bool> corridor(vertices);
  for (Vertex at = 0; at < vertices; ++at) corridor[at] = overshoot[at] <= 0;
  return corridor;
}

// Starts from the root, and repeats: find the terminal that is farthest from the centre so far, add
// it to a set of outliers, and move to the centre of that set. Once no terminal is farther than the
// outliers, their centre is the centre of all.
Vertex find_centre(const TreeProblem& problem, std::span<const double> weights,
                   ShortestPaths& paths) {
  constexpr int most_outliers = 12;
  // For each vertex, the distance to its farthest outlier.
  std::vector<double> farthest(paths.graph().vertex_count());
  Vertex centre = problem.root();
  for (int round = 0; round < most_outliers; ++round) {
    paths.from(centre, weights);
    const auto distance_of = [&](const Terminal& t) { return paths.distance(t.vertex); };
    const Vertex outlier = std::ranges::max(problem.terminals(), {}, distance_of).vertex;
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

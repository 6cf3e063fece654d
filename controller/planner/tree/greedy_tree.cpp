#include "controller/planner/tree/greedy_tree.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>

#include "controller/planner/tree/search_tree.hpp"

namespace hydrant::planning {
namespace {

// Takes the terminals nearest first, and adds the load of each to its path. Where a path's load
// reaches `saturation`, its vertices become sources of the search, so that later terminals can
// branch off them. `farthest` is the distance of the farthest terminal, beyond which nothing
// needs updating.
void share_saturated_paths(const TreeProblem& problem, double saturation, double farthest,
                           ShortestPaths& paths) {
  const Digraph& graph = paths.graph();
  std::vector<double> waiting_load(graph.vertex_count());
  std::vector<double> carried_load(graph.vertex_count());  // the load on the arc into each vertex
  for (const Terminal& terminal : problem.terminals()) {
    waiting_load[terminal.vertex] = problem.load_of(terminal.hoses).both();
  }

  // A terminal is queued again whenever it comes nearer. Of two that are equally near, the one that
  // was queued first is taken first.
  using Entry = std::tuple<double, std::size_t, Vertex>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> nearest;
  std::size_t sequence = 0;
  const auto queue_settled_terminals = [&] {
    for (const Vertex vertex : paths.settled()) {
      if (waiting_load[vertex] > 0) nearest.emplace(paths.distance(vertex), sequence++, vertex);
    }
  };

  queue_settled_terminals();
  std::vector<Vertex> saturated;
  while (!nearest.empty()) {
    const Vertex terminal = std::get<Vertex>(nearest.top());
    nearest.pop();
    const double load = waiting_load[terminal];
    if (load == 0) continue;
    waiting_load[terminal] = 0;

    saturated.clear();
    for (Vertex at = terminal; paths.distance(at) > 0; at = graph.tail(paths.arrival()[at])) {
      carried_load[at] += load;
      if (!saturated.empty() || carried_load[at] >= saturation) saturated.push_back(at);
    }
    if (saturated.empty()) continue;
    paths.add_sources(saturated, farthest);
    queue_settled_terminals();
  }
}

}  // namespace

bool grow_greedy_tree(const TreeProblem& problem, Vertex origin, std::span<const double> weights,
                      double saturation, ShortestPaths& paths) {
  std::vector<Vertex> terminals;
  for (const Terminal& terminal : problem.terminals()) terminals.push_back(terminal.vertex);
  paths.from(origin, weights, terminals);
  double farthest = 0;
  for (const Vertex terminal : terminals) farthest = std::max(farthest, paths.distance(terminal));
  if (farthest == infinity) return false;

  if (saturation != infinity) share_saturated_paths(problem, saturation, farthest, paths);
  reroot(paths.graph(), paths.arrival(), problem.root(), origin);
  return true;
}

}  // namespace hydrant::planning

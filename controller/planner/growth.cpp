#include "controller/planner/growth.hpp"

#include <utility>

#include "controller/planner/skeleton.hpp"

namespace hydrant::planning {
namespace {

// Adds a terminal's flow to its path, and makes the part that this saturates free of charge.
void carry(Vertex terminal, double flow, double saturation, std::vector<double>& carried,
           ShortestPaths& paths) {
  bool is_saturated = false;
  for (Vertex vertex = terminal; paths.distance[vertex] > 0;
       vertex = paths.graph.tail(paths.arrival[vertex])) {
    is_saturated |= (carried[vertex] += flow) >= saturation;
    if (!is_saturated) continue;
    paths.distance[vertex] = 0;
    paths.frontier.push(0, vertex);
  }
}

}  // namespace

bool grow_tree(const TreeProblem& problem, Vertex seed, std::span<const double> weights,
               double saturation, ShortestPaths& paths) {
  std::vector<double> waiting(paths.distance.size());
  std::vector<double> carried(saturation == infinity ? 0 : paths.distance.size());
  for (const Terminal& terminal : problem.terminals()) {
    waiting[terminal.vertex] = problem.flow_of(terminal.hoses).both();
  }

  std::size_t unreached = problem.terminals().size();
  double horizon = 0;  // beyond the farthest terminal, no shorter way to any can be found
  paths.from(seed, weights, [&](Vertex vertex) {
    if (const double flow = std::exchange(waiting[vertex], 0); flow > 0) {
      --unreached;
      horizon = std::max(horizon, paths.distance[vertex]);
      if (saturation != infinity) carry(vertex, flow, saturation, carried, paths);
    }
    return unreached > 0 || paths.distance[vertex] < horizon;
  });
  if (unreached > 0) return false;
  hang_from(paths.graph, paths.arrival, problem.root(), seed);
  return true;
}

}  // namespace hydrant::planning

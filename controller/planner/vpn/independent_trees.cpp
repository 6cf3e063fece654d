#include "controller/planner/vpn/independent_trees.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>

#include "controller/planner/tree/tree_solver.hpp"
#include "controller/planner/vpn/lane_choice.hpp"

namespace hydrant::planning {
namespace {

// The least work that is worth starting a thread for, counted as trees times arcs.
constexpr std::size_t work_for_a_thread = 200'000;

// Keeps the earlier routes of a tree if they fit, and otherwise repairs them.
FoundTree route(TreeSolver& solver, const TreeProblem& problem, const TreeSpec& spec,
                const Effort& effort) {
  if (spec.lanes.empty()) return solver.find(problem, effort);
  SearchTree kept = solver.prune(problem, spec.lanes);
  if (kept.fits) return {std::move(kept)};
  return {solver.repair(problem, spec.lanes, effort)};
}

}  // namespace

std::optional<IndependentTrees> route_independently(const PlanRequest& request,
                                                    std::vector<TreeSpec> specs) {
  Effort effort = request.effort.shared_by(specs.size());
  // Skip the exact search for pipes. They need not form a tree, so finding the cheapest tree would
  // not prove that their routes are optimal.
  if (request.vpn.model == Model::pipe) effort.exact = 0;

  std::atomic<std::size_t> next = 0;
  std::atomic<bool> all_exist = true;
  std::atomic<bool> all_proved = true;
  // Each thread takes the next tree that no other has taken.
  const auto route_remaining = [&] {
    TreeSolver solver(request.arc_costs);
    for (std::size_t at = next++; at < specs.size() && all_exist; at = next++) {
      TreeSpec& spec = specs[at];
      const TreeProblem problem(request.vpn, spec);
      const FoundTree found = route(solver, problem, spec, effort);
      if (!found.tree.exists()) all_exist = false;
      if (!found.is_proved) all_proved = false;
      spec.lanes = lanes_of(request.graph, request.free, problem, found.tree, spec.lanes);
    }
  };

  const std::size_t worth_starting =
      std::min(specs.size(), specs.size() * request.graph.arc_count() / work_for_a_thread);
  std::vector<std::future<void>> others;
  while (others.size() + 1 < worth_starting &&
         others.size() + 1 < std::thread::hardware_concurrency()) {
    others.push_back(std::async(std::launch::async, route_remaining));
  }
  route_remaining();
  for (std::future<void>& other : others) other.get();
  if (!all_exist) return std::nullopt;
  return IndependentTrees{std::move(specs), all_proved};
}

}  // namespace hydrant::planning

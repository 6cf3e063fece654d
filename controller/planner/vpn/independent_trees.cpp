#include "controller/planner/vpn/independent_trees.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>

#include "controller/planner/tree/tree_solver.hpp"
#include "controller/planner/vpn/lane_choice.hpp"

namespace hydrant::planning {
namespace {

// Trees times arcs. Below this, starting a thread costs more than it saves.
constexpr std::size_t work_for_a_thread = 200'000;

FoundTree route(TreeSearch& search, const TreeProblem& problem, const Tree& draft,
                const Effort& effort) {
  if (draft.lanes.empty()) return search.find(problem, effort);
  Skeleton kept = search.prune(problem, draft.lanes);
  if (kept.fits) return {std::move(kept)};
  return {search.mend(problem, draft.lanes, effort)};
}

}  // namespace

std::optional<Forest> route_apart(const Request& request, std::vector<Tree> drafts) {
  Effort effort = request.effort.shared_by(drafts.size());
  // Pipes need not form a tree, so the best tree proves nothing unless it is the shortest paths.
  if (request.vpn.model == Model::pipe) effort.exact = 0;

  std::atomic<std::size_t> next = 0;
  std::atomic<bool> all_exist = true;
  std::atomic<bool> all_proved = true;
  const auto work = [&] {
    TreeSearch search(request.terrain);
    for (std::size_t at = next++; at < drafts.size() && all_exist; at = next++) {
      Tree& draft = drafts[at];
      const TreeProblem problem(request.vpn, draft);
      const FoundTree found = route(search, problem, draft, effort);
      if (!found.skeleton.exists()) all_exist = false;
      if (!found.is_proved) all_proved = false;
      draft.lanes = lanes_of(request.graph, request.free, problem, found.skeleton, draft.lanes);
    }
  };

  const std::size_t worth_starting =
      std::min(drafts.size(), drafts.size() * request.graph.arc_count() / work_for_a_thread);
  std::vector<std::future<void>> others;
  while (others.size() + 1 < worth_starting &&
         others.size() + 1 < std::thread::hardware_concurrency()) {
    others.push_back(std::async(std::launch::async, work));
  }
  work();
  for (std::future<void>& other : others) other.get();
  if (!all_exist) return std::nullopt;
  return Forest{std::move(drafts), all_proved};
}

}  // namespace hydrant::planning

#include "controller/planner/request.hpp"

#include <algorithm>
#include <utility>

namespace hydrant::planning {

std::vector<LaneId> lanes_of(const Graph& graph, const FreeCapacity& free,
                             const TreeProblem& problem, const Skeleton& skeleton,
                             std::span<const LaneId> familiar) {
  std::vector<LaneId> lanes;
  lanes.reserve(skeleton.twigs.size());
  for_each_load(problem, skeleton, [&](Arc arc, Bandwidth load) {
    lanes.push_back(choose_lane(graph, free, arc, load, familiar));
  });
  std::ranges::sort(lanes);
  return lanes;
}

Plan plan_of(const Topology& topology, const Vpn& vpn, std::vector<Tree> trees) {
  std::ranges::sort(trees, {}, [](const Tree& tree) {
    return std::pair(tree.senders.front(), tree.receivers.front());
  });
  Plan plan{.trees = std::move(trees)};
  plan.reservations = reservations_of(topology, vpn, plan.trees);
  plan.cost = cost_of(topology, plan.reservations);
  return plan;
}

}  // namespace hydrant::planning

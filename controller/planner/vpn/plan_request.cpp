#include "controller/planner/vpn/plan_request.hpp"

#include <algorithm>
#include <utility>

#include "controller/model/hose_rule.hpp"

namespace hydrant::planning {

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

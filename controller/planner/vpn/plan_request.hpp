// One VPN to be placed, with all that the searches need to know.
#pragma once

#include <vector>

#include "controller/planner/graph/arc_costs.hpp"
#include "controller/planner/tree/effort.hpp"

namespace hydrant::planning {

struct PlanRequest {
  PlanRequest(const NetworkGraph& network, const Vpn& wanted, const FreeCapacity& capacity,
              Objective aim)
      : graph(network),
        topology(network.topology()),
        vpn(wanted),
        free(capacity),
        objective(aim),
        arc_costs(make_arc_costs(network, wanted, capacity, aim)),
        effort(Effort::full(aim, arc_costs.prices_are_costs)) {}

  // For another VPN on the same network, with a quick search.
  [[nodiscard]] PlanRequest with_quick_effort(const Vpn& other) const {
    PlanRequest quick(graph, other, free, objective);
    quick.effort = Effort::quick();
    return quick;
  }

  const NetworkGraph& graph;
  const Topology& topology;
  const Vpn& vpn;
  const FreeCapacity& free;
  Objective objective;
  ArcCosts arc_costs;
  Effort effort;
};

// Puts the trees in order, so that equal routes make equal plans, and adds up what they reserve.
Plan plan_of(const Topology& topology, const Vpn& vpn, std::vector<Tree> trees);

}  // namespace hydrant::planning

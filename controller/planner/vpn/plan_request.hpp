// The input that every part of the search for a plan shares.
#pragma once

#include <vector>

#include "controller/planner/graph/arc_costs.hpp"
#include "controller/planner/tree/effort.hpp"

namespace hydrant::planning {

// One VPN to be planned, with the prices and the effort that follow from the free capacity and the
// objective. It refers to the graph, the VPN and the capacity, which must outlive it.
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

  // Returns a request to plan `other` on the same network, with the small budgets of a trial plan.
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

// Makes a plan of some trees, and adds up what they reserve. It sorts the trees, so that equal
// routes make equal plans.
Plan plan_of(const Topology& topology, const Vpn& vpn, std::vector<Tree> trees);

}  // namespace hydrant::planning

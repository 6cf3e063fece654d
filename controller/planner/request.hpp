// One VPN to be placed, with all that the searches need to know.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/effort.hpp"
#include "controller/planner/skeleton.hpp"

namespace hydrant::planning {

struct Request {
  Request(const Graph& network, const Vpn& wanted, const FreeCapacity& capacity, Objective aim)
      : graph(network),
        topology(network.topology()),
        vpn(wanted),
        free(capacity),
        objective(aim),
        terrain(survey(network, wanted, capacity, aim)),
        effort(Effort::full(aim, terrain.prices_are_costs)) {}

  // For another VPN on the same network, with a quick search.
  [[nodiscard]] Request quickly_for(const Vpn& other) const {
    Request quick(graph, other, free, objective);
    quick.effort = Effort::quick();
    return quick;
  }

  const Graph& graph;
  const Topology& topology;
  const Vpn& vpn;
  const FreeCapacity& free;
  Objective objective;
  Terrain terrain;
  Effort effort;
};

// The lanes of a tree that was found, in order of id. On a bundle it stays on one of `familiar`.
std::vector<LaneId> lanes_of(const Graph& graph, const FreeCapacity& free,
                             const TreeProblem& problem, const Skeleton& skeleton,
                             std::span<const LaneId> familiar);

// Puts the trees in order, so that equal routes make equal plans, and adds up what they reserve.
Plan plan_of(const Topology& topology, const Vpn& vpn, std::vector<Tree> trees);

}  // namespace hydrant::planning

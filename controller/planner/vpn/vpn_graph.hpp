// Routes a `vpn-specific` VPN as a *VPN graph*, for when no single tree will do. Each sender has a
// tree of its own, and all the trees share their reservations.
#pragma once

#include <vector>

#include "controller/planner/vpn/packing.hpp"

namespace hydrant::planning {

// Starts from a tree for each sender, and reroutes them until they fit. If that fails, it returns
// the ones that came closest. The VPN is one sharing group, so on a bundle all its trees take the
// same component.
std::vector<Tree> route_vpn_graph(const PlanRequest& request, std::vector<Tree> trees,
                                  RoutePolicy policy);

}  // namespace hydrant::planning

// VPN graphs, for where no single tree will do: a tree for each sender, each chosen so as to share
// what the others already reserve.
#pragma once

#include <vector>

#include "controller/planner/vpn/packing.hpp"

namespace hydrant::planning {

// Starts from a tree for each sender. Returns trees that fit, or else the ones that came closest.
// The VPN is one sharing group, so on a bundle all of them take the same component.
std::vector<Tree> route_vpn_graph(const PlanRequest& request, std::vector<Tree> trees,
                                  RoutePolicy policy);

}  // namespace hydrant::planning

// Fits trees that share nothing into the network together: hose trees, sink trees or pipes.
#pragma once

#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

// Whether a tree may be moved only to make room, or also to save.
enum class RoutePolicy { keep, choose };

// Spreads the trees over the components of bundles, and changes no route.
std::vector<Tree> assign_components(const PlanRequest& request, std::vector<Tree> trees,
                                    RoutePolicy policy);

// Returns trees that fit together, or else the ones that came closest.
std::vector<Tree> pack_trees(const PlanRequest& request, std::vector<Tree> trees,
                             RoutePolicy policy);

}  // namespace hydrant::planning

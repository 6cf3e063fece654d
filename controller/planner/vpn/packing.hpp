// Fits trees that share no reservations into the network together: hose trees, sink trees or pipes.
#pragma once

#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

// With `keep`, a tree moves only to make room, and as little as it can. With `choose`, it may also
// move to a cheaper route.
enum class RoutePolicy { keep, choose };

// Spreads the trees over the components of bundles, without changing any route.
std::vector<Tree> assign_components(const PlanRequest& request, std::vector<Tree> trees,
                                    RoutePolicy policy);

// Reroutes trees until they fit together. If that fails, it returns the ones that came closest.
std::vector<Tree> pack_trees(const PlanRequest& request, std::vector<Tree> trees,
                             RoutePolicy policy);

}  // namespace hydrant::planning

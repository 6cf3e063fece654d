// Fits trees that share nothing into the network together: hose trees, sink trees or pipes.
#pragma once

#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

// Whether a tree may be moved only to make room, or also to save.
enum class Routes { keep, choose };

// Spreads the trees over the components of bundles, and changes no route.
std::vector<Tree> seat_together(const Request& request, std::vector<Tree> trees, Routes routes);

// Returns trees that fit together, or else the ones that came closest.
std::vector<Tree> fit_together(const Request& request, std::vector<Tree> trees, Routes routes);

}  // namespace hydrant::planning

// Routes each tree of a VPN as if it had the network to itself.
#pragma once

#include <optional>
#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

struct Forest {
  std::vector<Tree> trees;  // they meet the constraints, but may not fit
  bool is_proved = true;    // each is the cheapest that fits by itself
};

// Gives nothing if a draft has no tree that meets the constraints. A large VPN uses every core, and
// gets the same trees on any number of them.
std::optional<Forest> route_apart(const Request& request, std::vector<Tree> drafts);

}  // namespace hydrant::planning

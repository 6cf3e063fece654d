// Routes each tree of a VPN as if it had the network to itself.
#pragma once

#include <optional>
#include <vector>

#include "controller/planner/vpn/plan_request.hpp"
#include "controller/planner/vpn/tree_specs.hpp"

namespace hydrant::planning {

struct IndependentTrees {
  std::vector<Tree> trees;  // the trees meet the constraints, but may not fit
  bool is_proved = true;    // whether each is proved to be the cheapest that fits by itself
};

// Returns nothing if one of the trees has no routes that meet the constraints. A large VPN is
// planned on all cores, and the result does not depend on the number of cores.
std::optional<IndependentTrees> route_independently(const PlanRequest& request,
                                                    std::vector<TreeSpec> specs);

}  // namespace hydrant::planning

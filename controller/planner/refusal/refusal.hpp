// Says why a VPN was not admitted, and what would be.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/vpn/attempt.hpp"
#include "controller/planner/vpn/shortage.hpp"

namespace hydrant::planning {

Refusal explain_failure(const PlanRequest& request, const Attempt& attempt);

// One for each arc, at its worst lane.
std::vector<Bottleneck> bottlenecks_of(const Topology& topology,
                                       std::span<const Shortage> shortages);

}  // namespace hydrant::planning

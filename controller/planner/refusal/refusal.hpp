// Explains why a VPN was not admitted, and what share of its hoses would fit.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/vpn/attempt.hpp"
#include "controller/planner/vpn/shortage.hpp"

namespace hydrant::planning {

// Turns an attempt that does not fit into a refusal. If the attempt has no plan at all, the refusal
// names the sites that cannot be served. Otherwise it names the bottlenecks, and the share of each
// hose that would fit.
Refusal explain_failure(const PlanRequest& request, const Attempt& attempt);

// Returns one bottleneck for each arc, from the first of its lanes in `shortages`.
std::vector<Bottleneck> bottlenecks_of(const Topology& topology,
                                       std::span<const Shortage> shortages);

}  // namespace hydrant::planning

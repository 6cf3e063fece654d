// Plans, refusals and comparisons as text for people. Each ends in a newline.
#pragma once

#include <string>

#include "controller/planner/planner.hpp"

namespace hydrant {

// Returns a line such as "acme: admitted as vpn-specific, cost 13,000 (optimal)", and a table of
// the reservations.
std::string plan_text(const Topology& topology, const Vpn& vpn, const Plan& plan);

// Returns a table with a row for each pair of sites that may talk: the route's delay and nodes.
std::string routes_text(const Topology& topology, const Vpn& vpn, const Plan& plan);

// Returns the reason, and a table of the bottlenecks if there are any.
std::string refusal_text(const Topology& topology, const Vpn& vpn, const Refusal& refusal);

// Returns a table of each model's cost, and whether it fits.
std::string comparison_text(const Comparison& comparison);

}  // namespace hydrant

// Plans, refusals and comparisons as text for people. Each ends in a newline.
#pragma once

#include <string>

#include "controller/planner/planner.hpp"

namespace hydrant {

// "acme: admitted as vpn-specific, cost 13,000 (optimal)", and a row for each reservation.
std::string plan_text(const Topology& topology, const Vpn& vpn, const Plan& plan);

// A row for each talking pair, with its delay and the nodes that it passes.
std::string routes_text(const Topology& topology, const Vpn& vpn, const Plan& plan);

std::string refusal_text(const Topology& topology, const Vpn& vpn, const Refusal& refusal);

std::string comparison_text(const Comparison& comparison);

}  // namespace hydrant

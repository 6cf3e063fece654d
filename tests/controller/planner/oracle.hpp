// An independent check of the planner's answers. It works on single routes, from the definitions
// and by brute force, and shares none of the planner's arithmetic.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "controller/model/capacity.hpp"

namespace hydrant::test {

// Describes the first thing that is wrong with a layout, or returns "". It does not check capacity.
std::string fault_in(const Topology& topology, const Layout& layout);

// What the hose rule reserves for the routes of all these layouts together.
Reservations rule_over(const Topology& topology, std::span<const Layout* const> layouts);

// The cost of the best tree for each sharing group, if each had the network to itself.
std::optional<double> cheapest_trees(const Topology& topology, const Vpn& vpn);

// The least cost of any routes, trees or not, that fit together and that the model can signal.
std::optional<double> cheapest_routes(const Topology& topology, const Vpn& vpn);

}  // namespace hydrant::test

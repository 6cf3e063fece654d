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

// Returns what the hose rule reserves for the routes of all these layouts together.
Reservations rule_over(const Topology& topology, std::span<const Layout* const> layouts);

// Returns the cost of giving each sharing group its best tree, as if it had the network to itself.
std::optional<double> cheapest_trees(const Topology& topology, const Vpn& vpn);

// Returns the least cost of any routes that fit together and that the model can signal. The routes
// need not form trees.
std::optional<double> cheapest_routes(const Topology& topology, const Vpn& vpn);

}  // namespace hydrant::test

// What the planner's answers are held against. It works on single routes, by definitions and by
// brute force, and shares none of the planner's arithmetic.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "controller/model/capacity.hpp"

namespace hydrant::test {

// The first thing that is wrong with a layout, capacity aside, or "".
std::string fault_in(const Topology& topology, const Layout& layout);

// The hose rule over the routes of all these layouts.
Reservations rule_over(const Topology& topology, std::span<const Layout* const> layouts);

// The cost with the best tree for each sharing group, were each alone in the network.
std::optional<double> cheapest_trees(const Topology& topology, const Vpn& vpn);

// The least cost of any routes that fit together and that the model can signal.
std::optional<double> cheapest_routes(const Topology& topology, const Vpn& vpn);

}  // namespace hydrant::test

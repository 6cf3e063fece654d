// Components and minimum cuts. Boost.Graph finds them, and stays in one file as it is slow to
// compile.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "controller/planner/terrain.hpp"

namespace hydrant::planning {

// By vertex: a number that it shares with those that it can reach, and be reached from.
std::vector<std::uint32_t> strong_components(const Terrain& terrain);

// Sends a maximum flow from the supplies to the demands, both by vertex, through the capacities, by
// arc. Returns the sending side of the minimum cut nearest the supplies, and of the farthest.
std::array<std::vector<bool>, 2> minimum_cuts(const Adjacency& graph,
                                              std::span<const Bandwidth> capacity,
                                              std::span<const Bandwidth> supply,
                                              std::span<const Bandwidth> demand);

}  // namespace hydrant::planning

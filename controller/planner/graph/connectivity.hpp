// Finds a graph's components, its widest paths and its minimum cuts, with Boost.Graph.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/planner/graph/digraph.hpp"

namespace hydrant::planning {

// Lists every vertex in breadth-first order. In each connected component, the search starts at the
// vertex with the highest degree.
std::vector<Vertex> breadth_first_order(const Digraph& graph);

// Gives each vertex the number of its strongly connected component. An arc counts only if its
// weight is finite.
std::vector<std::uint32_t> strong_components(const Digraph& graph, std::span<const double> weights);

// Gives, for each vertex, the most that a single path from `source` can carry to it. `capacity` is
// indexed by arc.
std::vector<double> widest_paths(const Digraph& graph, std::span<const double> capacity,
                                 Vertex source);

// Sends a maximum flow from the supplies to the demands, and returns two minimum cuts: the one
// nearest to the supplies, and the one nearest to the demands. Each cut marks the vertices on its
// sending side. `supply` and `demand` are indexed by vertex, and `capacity` by arc.
std::array<std::vector<bool>, 2> minimum_cuts(const Digraph& graph,
                                              std::span<const Bandwidth> capacity,
                                              std::span<const Bandwidth> supply,
                                              std::span<const Bandwidth> demand);

}  // namespace hydrant::planning

// What Boost.Graph finds out about how a graph is connected: its components, its widest paths and
// its minimum cuts.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/planner/graph/digraph.hpp"

namespace hydrant::planning {

// Lists every vertex in breadth-first order. Each component is entered at its vertex of highest
// degree.
std::vector<Vertex> breadth_first_order(const Digraph& graph);

// Gives each vertex the number of its strongly connected component. An arc counts only if its
// weight is finite.
std::vector<std::uint32_t> strong_components(const Digraph& graph, std::span<const double> weights);

// Gives, for each vertex, the most that a single path from `source` can carry there. `capacity` is
// indexed by arc.
std::vector<double> widest_paths(const Digraph& graph, std::span<const double> capacity,
                                 Vertex source);

// Sends a maximum flow from the supplies to the demands, which are indexed by vertex, through the
// capacities, which are indexed by arc. Returns two minimum cuts: the one nearest to the supplies,
// and the one nearest to the demands. Each marks the vertices on its sending side.
std::array<std::vector<bool>, 2> minimum_cuts(const Digraph& graph,
                                              std::span<const Bandwidth> capacity,
                                              std::span<const Bandwidth> supply,
                                              std::span<const Bandwidth> demand);

}  // namespace hydrant::planning

#include "controller/planner/connectivity.hpp"

#include <utility>

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Graph 1.74 includes one itself
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/strong_components.hpp>

namespace hydrant::planning {
namespace {

using Edge =
    boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>::edge_descriptor;

struct Channel {
  std::int64_t capacity = 0;
  std::int64_t residual = 0;
  Edge reverse;
};

using Network =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Channel>;

void join(Network& network, std::size_t a, std::size_t b, Bandwidth forward, Bandwidth backward) {
  if (forward.is_zero() && backward.is_zero()) return;
  const Edge there = boost::add_edge(a, b, {.capacity = forward.kbps()}, network).first;
  const Edge back = boost::add_edge(b, a, {.capacity = backward.kbps()}, network).first;
  network[there].reverse = back;
  network[back].reverse = there;
}

}  // namespace

std::vector<std::uint32_t> strong_components(const Terrain& terrain) {
  const Graph& graph = *terrain.graph;
  Network network(graph.vertex_count());
  for (Arc arc = 0; arc < graph.arc_count(); ++arc) {
    if (!terrain.is_barred(arc)) boost::add_edge(graph.tail(arc), graph.head(arc), network);
  }
  std::vector<std::uint32_t> component(graph.vertex_count());
  boost::strong_components(network, component.data());
  return component;
}

std::array<std::vector<bool>, 2> minimum_cuts(const Adjacency& graph,
                                              std::span<const Bandwidth> capacity,
                                              std::span<const Bandwidth> supply,
                                              std::span<const Bandwidth> demand) {
  const std::size_t source = graph.vertex_count();
  const std::size_t sink = source + 1;
  Network network(sink + 1);
  for (Arc arc = 0; arc < graph.arc_count(); arc += 2) {
    join(network, graph.tail(arc), graph.head(arc), capacity[arc], capacity[reverse(arc)]);
  }
  for (Vertex vertex = 0; vertex < source; ++vertex) {
    join(network, source, vertex, supply[vertex], {});
    join(network, vertex, sink, demand[vertex], {});
  }

  // The algorithm grows a black tree from the source and a white one from the sink.
  std::vector<boost::default_color_type> colour(sink + 1);
  boost::boykov_kolmogorov_max_flow(network, boost::get(&Channel::capacity, network),
                                    boost::get(&Channel::residual, network),
                                    boost::get(&Channel::reverse, network), colour.data(),
                                    boost::get(boost::vertex_index, network), source, sink);
  std::array<std::vector<bool>, 2> sides;
  for (Vertex vertex = 0; vertex < source; ++vertex) {
    sides[0].push_back(colour[vertex] == boost::black_color);
    sides[1].push_back(colour[vertex] != boost::white_color);
  }
  return sides;
}

}  // namespace hydrant::planning

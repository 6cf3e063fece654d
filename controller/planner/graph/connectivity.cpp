#include "controller/planner/graph/connectivity.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <numeric>
#include <utility>

#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <boost/graph/filtered_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/property_map/function_property_map.hpp>

namespace hydrant::planning {
namespace {

using Edge = Digraph::Edge;
using VertexIndex = boost::typed_identity_property_map<Vertex>;

// Lets Boost read or write an array that is indexed by arc.
template <typename Value>
auto by_arc(const Digraph& graph, Value* values) {
  return boost::make_function_property_map<Edge>(
      [&graph, values](Edge edge) -> Value& { return values[graph.hop(edge).arc]; });
}

struct HasFiniteWeight {
  const Digraph* graph = nullptr;
  std::span<const double> weights;
  bool operator()(Edge edge) const { return weights[graph->hop(edge).arc] != infinity; }
};

// The links of a flow network, in the form that the constructor of `Digraph` takes.
struct FlowLinks {
  std::vector<Vertex> heads;
  std::vector<std::int64_t> capacity_kbps;

  void add(Vertex from, Vertex to, Bandwidth forward, Bandwidth backward) {
    if (forward.is_zero() && backward.is_zero()) return;
    heads.insert(heads.end(), {to, from});
    capacity_kbps.insert(capacity_kbps.end(), {forward.kbps(), backward.kbps()});
  }
};

}  // namespace

std::vector<Vertex> breadth_first_order(const Digraph& graph) {
  std::vector<Vertex> starts(graph.vertex_count());
  std::iota(starts.begin(), starts.end(), 0);
  std::ranges::stable_sort(starts, std::greater(), [&](Vertex v) { return graph.degree(v); });

  std::vector<Vertex> order;
  const auto record = boost::make_bfs_visitor(
      boost::write_property(VertexIndex(), std::back_inserter(order), boost::on_discover_vertex()));
  std::vector<boost::default_color_type> colour(starts.size(), boost::white_color);
  boost::queue<Vertex> queue;
  for (const Vertex start : starts) {
    if (colour[start] != boost::white_color) continue;
    boost::breadth_first_visit(graph.csr(), start, queue, record, colour.data());
  }
  return order;
}

std::vector<std::uint32_t> strong_components(const Digraph& graph,
                                             std::span<const double> weights) {
  const boost::filtered_graph usable(graph.csr(), HasFiniteWeight{&graph, weights});
  std::vector<std::uint32_t> component(graph.vertex_count());
  boost::strong_components(usable,
                           boost::make_iterator_property_map(component.data(), VertexIndex()));
  return component;
}

// This is Dijkstra's algorithm with two changes: a path is measured by the capacity of its
// narrowest arc, and the path with the larger measure wins.
std::vector<double> widest_paths(const Digraph& graph, std::span<const double> capacity,
                                 Vertex source) {
  constexpr double width_if_unreached = 0;
  constexpr double width_at_source = infinity;
  const auto narrower = [](double a, double b) { return std::min(a, b); };
  std::vector<double> width(graph.vertex_count());
  std::vector<boost::default_color_type> colour(graph.vertex_count());
  boost::dijkstra_shortest_paths(graph.csr(), source, boost::dummy_property_map(),
                                 boost::make_iterator_property_map(width.data(), VertexIndex()),
                                 by_arc(graph, capacity.data()), VertexIndex(), std::greater(),
                                 narrower, width_if_unreached, width_at_source,
                                 boost::default_dijkstra_visitor(), colour.data());
  return width;
}

std::array<std::vector<bool>, 2> minimum_cuts(const Digraph& graph,
                                              std::span<const Bandwidth> capacity,
                                              std::span<const Bandwidth> supply,
                                              std::span<const Bandwidth> demand) {
  // The flow network is the graph with two more vertices: a source that feeds the supplies and a
  // sink that drains the demands.
  const auto source = static_cast<Vertex>(graph.vertex_count());
  const Vertex sink = source + 1;
  FlowLinks links;
  for (Arc arc = 0; arc < graph.arc_count(); arc += 2) {
    links.add(graph.tail(arc), graph.head(arc), capacity[arc], capacity[reverse(arc)]);
  }
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    links.add(source, vertex, supply[vertex], {});
    links.add(vertex, sink, demand[vertex], {});
  }
  const Digraph network(sink + 1, std::move(links.heads));

  std::vector<Edge> reverse_edge(network.arc_count());
  for (const Edge edge : boost::make_iterator_range(boost::edges(network.csr()))) {
    reverse_edge[reverse(network.hop(edge).arc)] = edge;
  }
  std::vector<std::int64_t> residual(network.arc_count());
  std::vector<boost::default_color_type> colour(network.vertex_count());
  boost::boykov_kolmogorov_max_flow(
      network.csr(), by_arc(network, links.capacity_kbps.data()), by_arc(network, residual.data()),
      by_arc(network, reverse_edge.data()), colour.data(), VertexIndex(), source, sink);

  // Boost colours a vertex black if the source can still reach it in the residual network, and
  // white if the vertex can still reach the sink.
  std::array<std::vector<bool>, 2> sending_sides;
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    sending_sides[0].push_back(colour[vertex] == boost::black_color);
    sending_sides[1].push_back(colour[vertex] != boost::white_color);
  }
  return sending_sides;
}

}  // namespace hydrant::planning

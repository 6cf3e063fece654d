// The directed graph that every search of the planner runs on.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/iterator/transform_iterator.hpp>
#include <boost/range/iterator_range_core.hpp>

namespace hydrant::planning {

using Vertex = std::uint32_t;

// An arc is one direction of a link. Link i has the arcs 2i and 2i + 1.
using Arc = std::uint32_t;

// Stands for no vertex, no arc or no position.
inline constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

constexpr Arc reverse(Arc arc) {
  return arc ^ 1U;
}

// An arc that leaves a vertex, and the vertex that it leads to.
struct Hop {
  Vertex to;
  Arc arc;
};

// A Boost compressed sparse row (CSR) graph in which every arc has a reverse.
//
// Boost numbers its edges in the order of their tails, while the planner indexes its arrays by arc.
// So each edge carries its arc as a property, and `head` and `tail` look an arc's ends up.
class Digraph {
 public:
  struct EdgeProperties {
    Arc arc;
  };
  using Csr = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property,
                                                 EdgeProperties, boost::no_property, Vertex, Arc>;
  using Edge = Csr::edge_descriptor;

  // `heads` gives the vertex that each arc leads to.
  Digraph(std::size_t vertex_count, std::vector<Vertex> heads);

  [[nodiscard]] const Csr& csr() const { return csr_; }
  [[nodiscard]] std::size_t vertex_count() const { return boost::num_vertices(csr_); }
  [[nodiscard]] std::size_t arc_count() const { return heads_.size(); }
  [[nodiscard]] Vertex head(Arc arc) const { return heads_[arc]; }
  [[nodiscard]] Vertex tail(Arc arc) const { return heads_[reverse(arc)]; }
  [[nodiscard]] std::uint32_t degree(Vertex vertex) const {
    return boost::out_degree(vertex, csr_);
  }
  [[nodiscard]] Hop hop(Edge edge) const { return {boost::target(edge, csr_), csr_[edge].arc}; }

  // A range of the hops that leave a vertex, in the order of their arcs.
  [[nodiscard]] auto hops_from(Vertex vertex) const {
    const auto [first, last] = boost::out_edges(vertex, csr_);
    return boost::make_iterator_range(boost::make_transform_iterator(first, ToHop{this}),
                                      boost::make_transform_iterator(last, ToHop{this}));
  }

 private:
  struct ToHop {
    const Digraph* graph;
    Hop operator()(Edge edge) const { return graph->hop(edge); }
  };

  // The vertex that each arc leads to.
  std::vector<Vertex> heads_;
  Csr csr_;
};

}  // namespace hydrant::planning

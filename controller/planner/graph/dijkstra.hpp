// Runs Boost's Dijkstra and breadth-first search in the way that the planner needs them. Boost's
// algorithms are slow to compile, so include this header only where a search is instantiated.
//
// The planner's searches start from several vertices, lower distances that are already known, and
// stop early. Boost's searches do all that when they are given a filtered graph which shows only
// the edges that shorten a path. They then visit only the vertices whose distance falls, and they
// end as soon as the filter hides every edge.
#pragma once

#include <algorithm>
#include <functional>
#include <span>

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <boost/graph/filtered_graph.hpp>
#include <boost/property_map/function_property_map.hpp>

#include "controller/planner/graph/digraph.hpp"

namespace hydrant::planning {

// The arrays that a search updates, each indexed by vertex.
struct SearchArrays {
  double* distance;
  Arc* arrival;                       // the last arc of the shortest path
  boost::default_color_type* colour;  // every vertex is white before and after a search
};

// One search that lowers distances outward from some sources, whose own distances are already set.
//
// `weigh(hop, so_far)` gives the weight of an arc whose tail is at the distance `so_far`. The
// weight is never negative, and is infinite if the arc may not be used. `settle(vertex)` is called
// once for each source and each vertex whose distance fell, nearest first. It returns a limit: the
// search follows an arc from that vertex only if the path stays shorter than the limit.
//
// The two `run_` functions are marked `flatten`, because GCC would otherwise not inline the
// filtered graph's iterators.
template <typename Weigh, typename Settle>
class DistanceSearch {
 public:
  DistanceSearch(const Digraph& graph, SearchArrays arrays, Weigh weigh, Settle settle)
      : graph_(graph), arrays_(arrays), weigh_(weigh), settle_(settle) {}

  [[gnu::flatten]] void run_dijkstra(std::span<const Vertex> sources) {
    if (sources.empty()) return;
    const boost::typed_identity_property_map<Vertex> index;
    const auto weight =
        boost::make_function_property_map<Edge>([this](Edge) { return edge_weight_; });
    boost::dijkstra_shortest_paths_no_init(
        View(graph_.csr(), Shortens{this}), sources.begin(), sources.end(),
        boost::dummy_property_map(), boost::make_iterator_property_map(arrays_.distance, index),
        weight, index, std::less(), std::plus(), 0.0, Visitor(this), arrays_.colour);
  }

  // This is faster than Dijkstra's algorithm, because it needs no heap. It is correct only if all
  // finite weights are equal, and all sources start at the same distance.
  [[gnu::flatten]] void run_breadth_first(std::span<const Vertex> sources) {
    boost::queue<Vertex> queue;
    boost::breadth_first_visit(View(graph_.csr(), Shortens{this}), sources.begin(), sources.end(),
                               queue, BreadthFirstVisitor(this), arrays_.colour);
  }

 private:
  using Edge = Digraph::Edge;

  // The edge filter, which passes only the edges that shorten a path. Boost relaxes an edge that
  // passes before it tests the next one. So the filter can leave the weight in `edge_weight_`, and
  // each arc is weighed only once.
  struct Shortens {
    DistanceSearch* search = nullptr;

    bool operator()(Edge edge) const {
      const double so_far = search->settled_distance_;
      if (so_far >= search->limit_) return false;
      const Hop hop = search->graph_.hop(edge);
      const double to_beat = std::min(search->arrays_.distance[hop.to], search->limit_);
      search->edge_weight_ = search->weigh_(hop, so_far);
      return so_far + search->edge_weight_ < to_beat;
    }
  };
  using View = boost::filtered_graph<Digraph::Csr, Shortens>;

  struct Visitor : boost::default_dijkstra_visitor {
    explicit Visitor(DistanceSearch* owner) : search(owner) {}

    void examine_vertex(Vertex vertex, const View&) const {
      search->settled_distance_ = search->arrays_.distance[vertex];
      search->limit_ = search->settle_(vertex);
    }
    void edge_relaxed(Edge edge, const View&) const {
      const Hop hop = search->graph_.hop(edge);
      search->arrays_.arrival[hop.to] = hop.arc;
    }
    // No edge shortens the path to a finished vertex, so its colour can be reset at once.
    void finish_vertex(Vertex vertex, const View&) const {
      search->arrays_.colour[vertex] = boost::white_color;
    }

    DistanceSearch* search;
  };

  struct BreadthFirstVisitor : Visitor {
    using Visitor::search;
    using Visitor::Visitor;

    void tree_edge(Edge edge, const View& view) const {
      const Hop hop = search->graph_.hop(edge);
      search->arrays_.distance[hop.to] = search->settled_distance_ + search->edge_weight_;
      Visitor::edge_relaxed(edge, view);
    }
  };

  const Digraph& graph_;
  SearchArrays arrays_;
  Weigh weigh_;
  Settle settle_;

  double settled_distance_ = 0;  // the distance of the vertex that was settled last
  double limit_ = infinity;      // what `settle` returned for that vertex
  double edge_weight_ = 0;       // the weight of the edge that the filter tested last
};

}  // namespace hydrant::planning

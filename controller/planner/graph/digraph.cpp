#include "controller/planner/graph/digraph.hpp"

#include <utility>

namespace hydrant::planning {
namespace {

Digraph::Csr make_csr(std::size_t vertex_count, const std::vector<Vertex>& heads) {
  std::vector<std::pair<Vertex, Vertex>> ends(heads.size());
  std::vector<Digraph::EdgeProperties> properties(heads.size());
  for (Arc arc = 0; arc < heads.size(); ++arc) {
    ends[arc] = {heads[reverse(arc)], heads[arc]};
    properties[arc] = {arc};
  }
  // This constructor sorts the edges stably, so the arcs of a vertex keep their order.
  return {boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), properties.begin(),
          static_cast<Vertex>(vertex_count)};
}

}  // namespace

Digraph::Digraph(std::size_t vertex_count, std::vector<Vertex> heads)
    : heads_(std::move(heads)), csr_(make_csr(vertex_count, heads_)) {}

}  // namespace hydrant::planning

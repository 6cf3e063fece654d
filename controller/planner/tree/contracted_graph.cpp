#include "controller/planner/tree/contracted_graph.hpp"

#include <algorithm>

namespace hydrant::planning {
namespace {

// Returns the first hop from `vertex` that passes the test. There must be one.
template <typename Test>
Hop first_hop(const Digraph& graph, Vertex vertex, Test&& test) {
  const auto hops = graph.hops_from(vertex);
  return *std::ranges::find_if(hops, test);
}

// Returns the degree of each vertex after the dead ends are removed. A vertex that is removed, or
// lies outside the corridor, gets 0. `number` is `none` for every vertex but the terminals.
std::vector<std::uint32_t> degrees_without_dead_ends(const NetworkGraph& graph,
                                                     const std::vector<Vertex>& number,
                                                     const std::vector<bool>& corridor) {
  std::vector<std::uint32_t> degree(graph.vertex_count());
  const auto is_in = [&](Vertex vertex) { return corridor.empty() || corridor[vertex]; };
  for (Vertex vertex = 0; vertex < degree.size(); ++vertex) {
    if (!is_in(vertex)) continue;
    degree[vertex] =
        static_cast<std::uint32_t>(std::ranges::count_if(graph.hops_from(vertex), is_in, &Hop::to));
  }
  const auto is_left = [&](Hop hop) { return degree[hop.to] > 0; };
  for (Vertex start = 0; start < degree.size(); ++start) {
    for (Vertex vertex = start; degree[vertex] == 1 && number[vertex] == none;) {
      degree[vertex] = 0;
      vertex = first_hop(graph, vertex, is_left).to;
      --degree[vertex];
    }
  }
  return degree;
}

}  // namespace

ContractedGraph::ContractedGraph(const ArcCosts& arc_costs, const TreeProblem& problem,
                                 const std::vector<bool>& corridor)
    : arc_costs_{.penalty = arc_costs.penalty}, graph_(contract(arc_costs, problem, corridor)) {}

Digraph ContractedGraph::contract(const ArcCosts& whole, const TreeProblem& problem,
                                  const std::vector<bool>& corridor) {
  const NetworkGraph& graph = *whole.graph;
  // The vertices that stay get new numbers: first the terminals, and then those where paths fork.
  std::vector<Vertex> number(graph.vertex_count(), none);
  Vertex count = 0;
  for (const Terminal& terminal : problem.terminals()) number[terminal.vertex] = count++;
  const std::vector<std::uint32_t> degree = degrees_without_dead_ends(graph, number, corridor);
  for (Vertex vertex = 0; vertex < number.size(); ++vertex) {
    if (number[vertex] == none && degree[vertex] > 2) number[vertex] = count++;
  }

  // Follow each arc that leaves a numbered vertex, until the path reaches another numbered vertex.
  std::vector<Vertex> heads;
  for (Arc first = 0; first < graph.arc_count(); ++first) {
    const Vertex start = number[graph.tail(first)];
    const bool is_removed = degree[graph.tail(first)] == 0 || degree[graph.head(first)] == 0;
    if (start == none || is_removed) continue;
    chains_.push_back(first);
    const auto leads_on = [&](Hop hop) {
      return degree[hop.to] > 0 && hop.arc != reverse(chains_.back());
    };
    while (number[graph.head(chains_.back())] == none) {
      chains_.push_back(first_hop(graph, graph.head(chains_.back()), leads_on).arc);
    }
    // Each chain is found from both of its ends, and is kept only once. A chain that ends where it
    // began is of no use to a tree.
    if (const Vertex end = number[graph.head(chains_.back())]; start < end) {
      heads.insert(heads.end(), {end, start});
      add_chain(whole);
    }
    chains_.resize(chain_starts_.back());
  }
  return {count, std::move(heads)};
}

// Turns the last chain in `chains_` into a link, and records its price and residual capacity in
// each direction.
void ContractedGraph::add_chain(const ArcCosts& whole) {
  for (const bool is_backward : {false, true}) {
    double price = 0;
    double residual = infinity;
    for (std::size_t at = chain_starts_.back(); at < chains_.size(); ++at) {
      const Arc arc = is_backward ? reverse(chains_[at]) : chains_[at];
      price += whole.price[arc];
      residual = std::min(residual, whole.residual[arc]);
    }
    arc_costs_.price.push_back(price);
    arc_costs_.residual.push_back(residual);
  }
  chain_starts_.push_back(chains_.size());
}

}  // namespace hydrant::planning

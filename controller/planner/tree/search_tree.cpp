#include "controller/planner/tree/search_tree.hpp"

#include <algorithm>
#include <utility>

namespace hydrant::planning {
namespace {

// The longest delays between a vertex and the sites below it.
struct Reach {
  double from_hub = -infinity;
  double from_any = -infinity;
  double to_hub = -infinity;
  double to_any = -infinity;

  static Reach at(const Hoses& hoses) {
    const auto here_if = [](Bandwidth rate) { return rate.is_zero() ? -infinity : 0; };
    return {here_if(hoses.hub_send), here_if(hoses.send()), here_if(hoses.hub_receive),
            here_if(hoses.receive())};
  }

  [[nodiscard]] Reach farther_by(double up, double down) const {
    return {from_hub + up, from_any + up, to_hub + down, to_any + down};
  }

  [[nodiscard]] double longest_route_to(const Reach& other) const {
    return std::max(from_hub + other.to_any, from_any + other.to_hub);
  }

  void include(const Reach& other) {
    *this = {std::max(from_hub, other.from_hub), std::max(from_any, other.from_any),
             std::max(to_hub, other.to_hub), std::max(to_any, other.to_any)};
  }
};

}  // namespace

void hang_from(const Digraph& graph, std::span<Arc> arrival, Vertex vertex, Vertex top) {
  Arc turned = none;
  while (vertex != top) {
    const Arc arc = std::exchange(arrival[vertex], turned);
    turned = reverse(arc);
    vertex = graph.tail(arc);
  }
  arrival[top] = turned;
}

void SkeletonBuilder::build(const TreeProblem& problem, std::span<const Arc> arrival,
                            Skeleton& skeleton) {
  for (const Vertex vertex : placed_) position_[vertex] = none;
  placed_.assign(1, problem.root());
  position_[problem.root()] = 0;
  std::vector<Twig>& twigs = skeleton.twigs;
  twigs.assign(1, {.vertex = problem.root()});
  for (std::uint32_t index = 0; index < problem.terminals().size(); ++index) {
    const Terminal& terminal = problem.terminals()[index];
    add_path_to(terminal.vertex, arrival, skeleton);
    Twig& twig = twigs[position_[terminal.vertex]];
    twig.terminal = index;
    twig.below = terminal.hoses;
  }

  skeleton.charge = 0;
  skeleton.fits = true;
  for (std::size_t at = twigs.size() - 1; at > 0; --at) {
    Twig& twig = twigs[at];
    twigs[twig.parent].below += twig.below;
    ++twigs[twig.parent].children;
    const Flow flow = problem.flow_of(twig.below);
    twig.charge = terrain_.charge(twig.arc, flow);
    skeleton.charge += twig.charge;
    skeleton.fits &=
        flow.in <= terrain_.room[twig.arc] && flow.out <= terrain_.room[reverse(twig.arc)];
  }
  if (skeleton.charge == infinity) skeleton = {};
}

void SkeletonBuilder::add_path_to(Vertex vertex, std::span<const Arc> arrival, Skeleton& skeleton) {
  const std::size_t first = placed_.size();
  for (; position_[vertex] == none; vertex = terrain_.graph->tail(arrival[vertex])) {
    placed_.push_back(vertex);
  }
  std::uint32_t parent = position_[vertex];
  for (std::size_t at = placed_.size(); at-- > first;) {
    skeleton.twigs.push_back(
        {.vertex = placed_[at], .parent = parent, .arc = arrival[placed_[at]]});
    parent = position_[placed_[at]] = static_cast<std::uint32_t>(skeleton.twigs.size() - 1);
  }
}

bool is_fast_enough(const Terrain& terrain, const TreeProblem& problem, const Skeleton& skeleton) {
  if (!terrain.limits_delay()) return true;
  std::vector<Reach> reach;
  for (const Twig& twig : skeleton.twigs) {
    reach.push_back(twig.terminal == none ? Reach()
                                          : Reach::at(problem.terminals()[twig.terminal].hoses));
  }
  for (std::size_t at = reach.size(); at-- > 1;) {
    const Twig& twig = skeleton.twigs[at];
    const Reach child = reach[at].farther_by(terrain.graph->delay(reverse(twig.arc)),
                                             terrain.graph->delay(twig.arc));
    Reach& others = reach[twig.parent];
    const double longest = std::max(child.longest_route_to(others), others.longest_route_to(child));
    if (longest > terrain.max_delay_ms) return false;
    others.include(child);
  }
  return true;
}

}  // namespace hydrant::planning

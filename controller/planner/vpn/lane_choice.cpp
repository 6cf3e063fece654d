#include "controller/planner/vpn/lane_choice.hpp"

#include <algorithm>
#include <cstdlib>
#include <tuple>

namespace hydrant::planning {

double residual_on(const NetworkGraph& graph, const FreeCapacity& free, Arc arc) {
  Bandwidth residual;
  for (const LaneId lane : graph.topology().lanes_of(ArcId(arc))) {
    residual = std::max(residual, free.on(lane));
  }
  return as_kbps(residual);
}

LaneId choose_lane(const NetworkGraph& graph, const FreeCapacity& free, Arc arc, Bandwidth load,
                   std::span<const LaneId> preferred) {
  const IdRange<LaneId> lanes = graph.topology().lanes_of(ArcId(arc));
  LaneId best = *lanes.begin();
  if (lanes.size() == 1) return best;
  // The lane with the lowest rank wins.
  const auto rank = [&](LaneId lane) {
    const bool fits = load <= free.on(lane);
    return std::tuple(free.is_closed(lane), !fits,
                      !(fits && std::ranges::binary_search(preferred, lane)),
                      std::abs((free.on(lane) - load).kbps()));
  };
  for (const LaneId lane : lanes) {
    if (rank(lane) < rank(best)) best = lane;
  }
  return best;
}

std::vector<LaneId> lanes_of(const NetworkGraph& graph, const FreeCapacity& free,
                             const TreeProblem& problem, const SearchTree& tree,
                             std::span<const LaneId> preferred) {
  std::vector<LaneId> lanes;
  lanes.reserve(tree.nodes.size());
  for_each_load(problem, tree, [&](Arc arc, Bandwidth load) {
    lanes.push_back(choose_lane(graph, free, arc, load, preferred));
  });
  std::ranges::sort(lanes);
  return lanes;
}

}  // namespace hydrant::planning

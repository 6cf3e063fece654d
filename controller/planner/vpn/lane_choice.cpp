#include "controller/planner/vpn/lane_choice.hpp"

#include <algorithm>
#include <cstdlib>
#include <tuple>

namespace hydrant::planning {

double room_on(const Graph& graph, const FreeCapacity& free, Arc arc) {
  Bandwidth room;
  for (const LaneId lane : graph.topology().lanes_of(ArcId(arc))) {
    room = std::max(room, free.on(lane));
  }
  return as_kbps(room);
}

LaneId choose_lane(const Graph& graph, const FreeCapacity& free, Arc arc, Bandwidth load,
                   std::span<const LaneId> familiar) {
  const IdRange<LaneId> lanes = graph.topology().lanes_of(ArcId(arc));
  LaneId best = *lanes.begin();
  if (lanes.size() == 1) return best;
  const auto rank = [&](LaneId lane) {
    const bool fits = load <= free.on(lane);
    return std::tuple(free.is_closed(lane), !fits,
                      !(fits && std::ranges::binary_search(familiar, lane)),
                      std::abs((free.on(lane) - load).kbps()));
  };
  for (const LaneId lane : lanes) {
    if (rank(lane) < rank(best)) best = lane;
  }
  return best;
}

std::vector<LaneId> lanes_of(const Graph& graph, const FreeCapacity& free,
                             const TreeProblem& problem, const Skeleton& skeleton,
                             std::span<const LaneId> familiar) {
  std::vector<LaneId> lanes;
  lanes.reserve(skeleton.twigs.size());
  for_each_load(problem, skeleton, [&](Arc arc, Bandwidth load) {
    lanes.push_back(choose_lane(graph, free, arc, load, familiar));
  });
  std::ranges::sort(lanes);
  return lanes;
}

}  // namespace hydrant::planning

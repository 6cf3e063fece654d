#include "controller/state/network.hpp"

#include <algorithm>

#include "controller/state/renumbering.hpp"

namespace hydrant {

Network::Network(Backbone backbone, Conditions conditions)
    : backbone_(std::move(backbone)),
      conditions_(std::move(conditions)),
      planner_(*backbone_.topology) {
  compute_lane_statuses();
}

Network Network::with_conditions(Conditions conditions) const {
  Network changed = *this;
  changed.conditions_ = std::move(conditions);
  changed.compute_lane_statuses();
  return changed;
}

void Network::compute_lane_statuses() {
  statuses_.assign(topology().lane_ids().size(), LaneStatus::up);
  withheld_.clear();
  closed_.clear();
  const auto mark = [&](const auto& lanes, LaneStatus status) {
    for (const LaneId lane : lanes) statuses_[lane.value()] = status;
  };

  if (backbone_.target) {
    const Renumbering to_target(topology(), target());
    for (const LaneId lane : topology().lane_ids()) {
      const std::optional<LaneId> kept = to_target.lane(lane);
      if (!kept) statuses_[lane.value()] = LaneStatus::drained;
      const Bandwidth lost =
          topology().lane(lane).capacity - (kept ? target().lane(*kept).capacity : Bandwidth());
      if (!lost.is_zero()) withheld_.push_back({lane, lost});
    }
  }
  for (const std::string& name : conditions_.drained_links) {
    if (const auto link = topology().find_link(name)) {
      mark(lanes_of(topology(), *link), LaneStatus::drained);
    }
  }
  for (const std::string& name : conditions_.drained_nodes) {
    if (const auto node = topology().find_node(name)) {
      mark(lanes_at(topology(), *node), LaneStatus::drained);
    }
  }
  // This comes last, so that a lane that is both drained and down counts as down.
  mark(conditions_.down, LaneStatus::down);

  for (const LaneId lane : topology().lane_ids()) {
    if (status(lane) != LaneStatus::up) closed_.push_back(lane);
  }
}

LaneStatus Network::status(ArcId arc) const {
  LaneStatus best = LaneStatus::down;
  for (const LaneId lane : topology().lanes_of(arc)) best = std::min(best, status(lane));
  return best;
}

bool Network::is_drained(LaneId lane) const {
  const ArcId arc = topology().lane(lane).arc;
  return conditions_.drained_links.contains(topology().link(arc).name) ||
         conditions_.drained_nodes.contains(topology().node(topology().tail(arc)).name) ||
         conditions_.drained_nodes.contains(topology().node(topology().head(arc)).name);
}

bool Network::restricts_any(const Reservations& reservations) const {
  return std::ranges::any_of(reservations, [&](const Reservation& held) {
    return status(held.lane) != LaneStatus::up || !rate_on(withheld_, held.lane).is_zero();
  });
}

std::optional<LaneId> Network::find(LaneStatus wanted, const Reservations& among) const {
  if (closed_.empty()) return std::nullopt;
  for (const Reservation& held : among) {
    if (status(held.lane) == wanted) return held.lane;
  }
  return std::nullopt;
}

std::string Network::describe(LaneId lane) const {
  const auto& [arc, component, capacity] = topology().lane(lane);
  return fmt::format("{}link {} toward {}",
                     component ? fmt::format("component {} of ", component->value()) : "",
                     topology().link(arc).name, topology().node(topology().head(arc)).name);
}

LaneId opposite_lane(const Topology& topology, LaneId lane) {
  const IdRange<LaneId> lanes = topology.lanes_of(opposite(topology.lane(lane).arc));
  for (const LaneId other : lanes) {
    if (topology.lane(other).component == topology.lane(lane).component) return other;
  }
  return *lanes.begin();
}

std::vector<LaneId> lanes_of(const Topology& topology, LinkId link) {
  std::vector<LaneId> lanes;
  for (const ArcId arc : {forward_arc(link), opposite(forward_arc(link))}) {
    for (const LaneId lane : topology.lanes_of(arc)) lanes.push_back(lane);
  }
  return lanes;
}

std::vector<LaneId> lanes_at(const Topology& topology, NodeId node) {
  std::vector<LaneId> lanes;
  for (const ArcId arc : topology.arcs_from(node)) {
    for (const LaneId lane : lanes_of(topology, link_of(arc))) lanes.push_back(lane);
  }
  return lanes;
}

}  // namespace hydrant

// The backbone as it stands: what of it VPNs may use, and a planner for it. Immutable.
#pragma once

#include <memory>
#include <vector>

#include "controller/planner/planner.hpp"
#include "controller/store/change_set.hpp"

namespace hydrant {

enum class LaneStatus {
  up,
  drained,  // by the operator, or by leaving the topology
  down,
};

class Network {
 public:
  Network(Backbone backbone, Conditions conditions);
  [[nodiscard]] Network with_conditions(Conditions conditions) const;

  [[nodiscard]] const Backbone& backbone() const { return backbone_; }
  [[nodiscard]] const Conditions& conditions() const { return conditions_; }
  [[nodiscard]] const Topology& topology() const { return *backbone_.topology; }
  // What the operator last asked for.
  [[nodiscard]] const Topology& target() const {
    return backbone_.target ? *backbone_.target : topology();
  }
  [[nodiscard]] const Planner& planner() const { return planner_; }

  [[nodiscard]] LaneStatus status(LaneId lane) const { return statuses_[lane.value()]; }
  // A bundle is as good as its best component.
  [[nodiscard]] LaneStatus status(ArcId arc) const;
  // Whether the operator has drained it, whether or not it is also down.
  [[nodiscard]] bool is_drained(LaneId lane) const;
  // The first lane with this status among those reserved.
  [[nodiscard]] std::optional<LaneId> find(LaneStatus status, const Reservations& among) const;
  // Every lane that is not up.
  [[nodiscard]] const std::vector<LaneId>& closed() const { return closed_; }
  // The capacity that the topology still has, and the target does not.
  [[nodiscard]] const Reservations& withheld() const { return withheld_; }
  // Whether any of these lanes is closed, or has capacity withheld.
  [[nodiscard]] bool restricts_any(const Reservations& reservations) const;

  // "link par-lon toward London", with the component if it has one.
  [[nodiscard]] std::string describe(LaneId lane) const;

 private:
  void compute_lane_statuses();

  Backbone backbone_;
  Conditions conditions_;
  Planner planner_;
  std::vector<LaneStatus> statuses_;
  std::vector<LaneId> closed_;
  Reservations withheld_;
};
using NetworkPtr = std::shared_ptr<const Network>;

// The same component of the same link, in the other direction.
LaneId opposite_lane(const Topology& topology, LaneId lane);
std::vector<LaneId> lanes_of(const Topology& topology, LinkId link);
// Both ways, on every link of the node.
std::vector<LaneId> lanes_at(const Topology& topology, NodeId node);

}  // namespace hydrant

// The backbone in its present condition: which lanes VPNs may use, and a planner for it.
#pragma once

#include <memory>
#include <vector>

#include "controller/planner/planner.hpp"
#include "controller/store/change_set.hpp"

namespace hydrant {

enum class LaneStatus {
  up,
  drained,  // the operator has drained it, or the target topology no longer has it
  down,
};

// Combines a backbone with its failures and drains, and derives each lane's status from them. A
// Network is immutable. Every change makes a new one, so comparing two NetworkPtrs tells whether
// anything has changed.
class Network {
 public:
  Network(Backbone backbone, Conditions conditions);
  // Returns a copy in which `conditions` replaces the failures and drains.
  [[nodiscard]] Network with_conditions(Conditions conditions) const;

  [[nodiscard]] const Backbone& backbone() const { return backbone_; }
  [[nodiscard]] const Conditions& conditions() const { return conditions_; }
  [[nodiscard]] const Topology& topology() const { return *backbone_.topology; }
  // Returns the topology that the operator last asked for. It differs from `topology` only while
  // VPNs still hold links or capacity that the target lacks.
  [[nodiscard]] const Topology& target() const {
    return backbone_.target ? *backbone_.target : topology();
  }
  [[nodiscard]] const Planner& planner() const { return planner_; }

  [[nodiscard]] LaneStatus status(LaneId lane) const { return statuses_[lane.value()]; }
  // Returns the best status among the arc's lanes: a bundle is up if any component is.
  [[nodiscard]] LaneStatus status(ArcId arc) const;
  // Returns whether the operator has drained the lane's link or a node at its ends. The lane may
  // also be down.
  [[nodiscard]] bool is_drained(LaneId lane) const;
  // Returns the first lane in `among` that has this status.
  [[nodiscard]] std::optional<LaneId> find(LaneStatus status, const Reservations& among) const;
  // Returns every lane that is down or drained.
  [[nodiscard]] const std::vector<LaneId>& closed() const { return closed_; }
  // Returns, for each lane, the capacity that the topology still has but the target lacks. New
  // bookings may not use it.
  [[nodiscard]] const Reservations& withheld() const { return withheld_; }
  // Returns whether any of the reserved lanes is closed, or has capacity withheld.
  [[nodiscard]] bool restricts_any(const Reservations& reservations) const;

  // Returns words such as "link par-lon toward London", with the component if the lane has one.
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

// Returns the lane that runs the other way on the same link or component.
LaneId opposite_lane(const Topology& topology, LaneId lane);
// Returns the link's lanes in both directions.
std::vector<LaneId> lanes_of(const Topology& topology, LinkId link);
// Returns the lanes of all the node's links, in both directions.
std::vector<LaneId> lanes_at(const Topology& topology, NodeId node);

}  // namespace hydrant

// A topology as the wire sees it. The agent keeps its state by address, which outlasts a topology,
// and this is where addresses and the controller's numbers meet.
#pragma once

#include <memory>
#include <unordered_map>

#include "controller/model/intent.hpp"
#include "controller/model/topology.hpp"
#include "southbound/rsvp/extensions/dialogue.hpp"

namespace hydrant::rsvp_driver {

class AddressMap {
 public:
  AddressMap() : AddressMap(std::make_shared<const Topology>()) {}
  explicit AddressMap(std::shared_ptr<const Topology> topology);

  [[nodiscard]] const Topology& topology() const { return *topology_; }

  // By its router ID, or the address of an interface.
  [[nodiscard]] std::optional<NodeId> node_with(const IpAddress& address) const;
  [[nodiscard]] std::string name_of(const IpAddress& router) const;

  // The subobjects that take an LSP over a lane: the link's far end, and the component of a bundle.
  void append_hops(rsvp::Route& route, LaneId lane) const;
  // The reverse, for recorded routes laid end to end. What is not in the topology is passed over.
  void append_lanes(std::vector<LaneId>& lanes, const rsvp::Route& recorded) const;

  // The link that a hop of a route is the far end of, if it is any link's.
  [[nodiscard]] std::optional<ArcId> arc_toward(const rsvp::Hop& hop) const;
  // The lane in the IF_ID form of an error.
  [[nodiscard]] std::optional<LaneId> lane_named_by(const rsvp::ErrorSpec& error) const;
  [[nodiscard]] std::string text_of(LaneId lane) const;

 private:
  [[nodiscard]] std::optional<LaneId> lane_on(ArcId arc, const rsvp::Hop* component) const;

  std::shared_ptr<const Topology> topology_;
  std::unordered_map<IpAddress, NodeId, extensions::Hash> routers_;
  std::unordered_map<IpAddress, ArcId, extensions::Hash> arcs_;  // by the interface that they leave
};

std::string_view text_of(rsvp::VpnNack::Reason reason);

}  // namespace hydrant::rsvp_driver

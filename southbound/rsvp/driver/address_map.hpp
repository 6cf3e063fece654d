// Converts between the addresses in RSVP messages and the IDs of a topology.
#pragma once

#include <memory>
#include <unordered_map>

#include "controller/model/intent.hpp"
#include "controller/model/topology.hpp"
#include "southbound/rsvp/extensions/naming.hpp"

namespace hydrant::rsvp_driver {

// An index of one topology by address. The driver keeps its state by address, because addresses
// stay the same when the topology is replaced, while nodes and lanes are numbered anew.
class AddressMap {
 public:
  AddressMap() : AddressMap(std::make_shared<const Topology>()) {}
  explicit AddressMap(std::shared_ptr<const Topology> topology);

  [[nodiscard]] const Topology& topology() const { return *topology_; }

  // Returns the node that has this address as its router ID or on an interface.
  [[nodiscard]] std::optional<NodeId> node_with(const IpAddress& address) const;
  // Returns the node's name, or the address as text if no node has it.
  [[nodiscard]] std::string name_of(const IpAddress& router) const;

  // Appends the explicit route subobjects that take an LSP over a lane. One names the far end of
  // the link. If the link is a bundle, another names the component.
  void append_hops(rsvp::Route& route, LaneId lane) const;
  // Appends the lanes that a route crosses. `recorded` may hold several routes, one after another.
  // Hops that are not in the topology are skipped.
  void append_lanes(std::vector<LaneId>& lanes, const rsvp::Route& recorded) const;

  // Returns the arc (one direction of a link) that ends at this hop's address, if there is one.
  [[nodiscard]] std::optional<ArcId> arc_toward(const rsvp::Hop& hop) const;
  // Returns the lane that an IF_ID ERROR_SPEC names (RFC 3473, 8.2), if the topology has it.
  [[nodiscard]] std::optional<LaneId> lane_named_by(const rsvp::ErrorSpec& error) const;
  // Describes a lane for the operator, such as "link A-B toward B".
  [[nodiscard]] std::string text_of(LaneId lane) const;

 private:
  // Returns the lane of the arc that a component subobject names. `component` is null if the route
  // names no component.
  [[nodiscard]] std::optional<LaneId> lane_on(ArcId arc, const rsvp::Hop* component) const;

  std::shared_ptr<const Topology> topology_;
  std::unordered_map<IpAddress, NodeId, extensions::Hash> routers_;
  // Each arc is listed under the address of the interface at which it starts.
  std::unordered_map<IpAddress, ArcId, extensions::Hash> arcs_;
};

// Describes the reason of a VPN_NACK for the operator.
std::string_view text_of(rsvp::VpnNack::Reason reason);

}  // namespace hydrant::rsvp_driver

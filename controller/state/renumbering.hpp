// Translates node, arc and lane IDs from one topology to another.
#pragma once

#include <optional>

#include "controller/store/change_set.hpp"

namespace hydrant {

// IDs are positions in a topology, so they change when the topology is replaced. This class finds
// the same elements in the new topology by name, and translates the values that contain their IDs.
// Both topologies must outlive the object.
class Renumbering {
 public:
  Renumbering(const Topology& from, const Topology& to) : from_(from), to_(to) {}

  // These return the new ID, or nothing if the element is gone. Two nodes are the same if their
  // names and router IDs match. Two lanes are the same if their link names, end nodes and
  // components match.
  [[nodiscard]] std::optional<NodeId> node(NodeId old) const;
  [[nodiscard]] std::optional<ArcId> arc(ArcId old) const;
  [[nodiscard]] std::optional<LaneId> lane(LaneId old) const;

  // Translates the PEs of the VPN's sites. Fails if a site's router is gone, or is no longer a PE.
  [[nodiscard]] Result<Vpn> vpn(Vpn old) const;
  // Translates a whole record. Fails if a site of the latest order loses its PE, or if a lane that
  // the record books is gone. Former sites, and the sites of a VPN that is being deleted, are
  // dropped if their PE is gone. The caller must set the result's topology and booking.
  [[nodiscard]] Result<VpnRecord> record(const VpnRecord& old) const;
  // Translates the failures and drains, and leaves out any whose lane, link or node is gone.
  [[nodiscard]] Conditions conditions(const Conditions& old) const;

 private:
  // Works like `node`, but also returns nothing if the node is no longer a PE.
  [[nodiscard]] std::optional<NodeId> pe(NodeId old) const;
  [[nodiscard]] Result<Layout> layout(const Layout& old) const;
  [[nodiscard]] Result<Stage> stage(const Stage& old, OrderPtr order) const;
  [[nodiscard]] RetryState retry_state(RetryState old) const;

  const Topology& from_;
  const Topology& to_;
};

}  // namespace hydrant

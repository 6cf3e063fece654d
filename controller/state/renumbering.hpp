// Carries numbers from one topology over to another, by name.
#pragma once

#include <optional>

#include "controller/store/change_set.hpp"

namespace hydrant {

class Renumbering {
 public:
  Renumbering(const Topology& from, const Topology& to) : from_(from), to_(to) {}

  // A node is the same if its name and router ID are; a lane, if its link's name, its two nodes and
  // its component are.
  [[nodiscard]] std::optional<NodeId> node(NodeId old) const;
  [[nodiscard]] std::optional<ArcId> arc(ArcId old) const;
  [[nodiscard]] std::optional<LaneId> lane(LaneId old) const;

  // Fails if a site's PE is gone, or takes no sites any more.
  [[nodiscard]] Result<Vpn> vpn(Vpn old) const;
  // Fails also if a lane that the record books is gone. The caller sets the result's topology.
  // What a PE that is gone may still hold of a former site, or of a deleted VPN, is written off.
  [[nodiscard]] Result<VpnRecord> record(const VpnRecord& old) const;
  // Leaves out what is gone.
  [[nodiscard]] Conditions conditions(const Conditions& old) const;

 private:
  [[nodiscard]] std::optional<NodeId> pe(NodeId old) const;
  [[nodiscard]] Result<Layout> layout(const Layout& old) const;
  [[nodiscard]] Result<Stage> stage(const Stage& old, OrderPtr order) const;
  [[nodiscard]] RetryState retry_state(RetryState old) const;

  const Topology& from_;
  const Topology& to_;
};

}  // namespace hydrant

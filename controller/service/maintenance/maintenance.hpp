// The changes that operators make to the backbone: drains and new topologies. Each function returns
// once its change is durable.
#pragma once

#include "controller/service/maintenance/evacuation.hpp"
#include "controller/state/state_manager.hpp"

namespace hydrant {

struct DrainTarget {
  enum class Kind { link, node };
  Kind kind;
  std::string name;
};

// Closes a link or a node to new plans, and moves VPNs off it. A VPN that cannot leave stays in
// service, and the reconciler moves it when there is room.
ChangeResult<Evacuation> drain(StateManager& state_manager, const std::string& actor,
                               const DrainTarget& target);
// Opens the link or node to new plans again. VPNs do not move back by themselves.
ChangeResult<> undrain(StateManager& state_manager, const std::string& actor,
                       const DrainTarget& target);

// Replaces the topology, as topology_change.hpp describes. `source_digest` identifies a topology
// file. If it equals the digest of the last file that was loaded, nothing happens. A restart with
// an unchanged file therefore keeps the changes that were made through the API.
ChangeResult<Evacuation> set_topology(StateManager& state_manager, const std::string& actor,
                                      const Topology& topology,
                                      const std::optional<std::string>& source_digest = {});

}  // namespace hydrant

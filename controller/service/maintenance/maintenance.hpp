// The changes that operators make to the backbone. Each returns once it is durable.
#pragma once

#include "controller/service/maintenance/evacuation.hpp"
#include "controller/state/state_manager.hpp"

namespace hydrant {

struct DrainTarget {
  enum class Kind { link, node };
  Kind kind;
  std::string name;
};

// Closes a link or a node to new plans, and moves VPNs off it. Those that cannot leave stay up, and
// move when they can.
ChangeResult<Evacuation> drain(StateManager& state_manager, const std::string& actor,
                               const DrainTarget& target);
ChangeResult<> undrain(StateManager& state_manager, const std::string& actor,
                       const DrainTarget& target);

// With `source_digest`, it does nothing if the last topology to come with one had the same: so a
// restart with an unchanged file does not undo what was changed through the API.
ChangeResult<Evacuation> set_topology(StateManager& state_manager, const std::string& actor,
                                      const Topology& topology,
                                      const std::optional<std::string>& source_digest = {});

}  // namespace hydrant

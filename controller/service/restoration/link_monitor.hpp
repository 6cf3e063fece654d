// Turns what routers say of their links into the network's conditions.
#pragma once

#include <mutex>
#include <span>

#include "controller/service/restoration/flap_damping.hpp"
#include "controller/state/state_manager.hpp"

namespace hydrant {

class LinkMonitor {
 public:
  struct LiveView {
    NetworkPtr network;
    bool is_overdue = false;  // a failure in it should have been stored by now
  };

  explicit LinkMonitor(StateManager& state_manager);

  // Takes note of reports without the database, so that a failure shows even while that hangs.
  void note_states(const TopologyPtr& topology, std::span<const LaneState> states);
  // The stored network, with the failures that have been seen since.
  [[nodiscard]] LiveView live_view(const NetworkPtr& stored) const;

  // Stores reports. Those in another topology than today's are dropped: the agent will repeat them.
  ChangeResult<> store_states(const TopologyPtr& topology, std::span<const LaneState> states);

  // Gives back the lanes whose hold-down has run out.
  ChangeResult<> end_expired_hold_downs();

 private:
  ChangeResult<> commit(const TopologyPtr& topology, std::span<const LaneState> states);

  StateManager& state_manager_;
  std::mutex mutex_;
  TopologyPtr topology_;  // that of damping_
  FlapDamping damping_;

  mutable std::mutex seen_mutex_;  // never held during a commit
  TopologyPtr seen_topology_;
  std::map<LaneId, Instant> seen_down_;  // since when
};

}  // namespace hydrant

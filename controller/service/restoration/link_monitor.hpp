// Turns the link states that agents report into the network's list of failed lanes.
#pragma once

#include <mutex>
#include <span>

#include "controller/service/restoration/flap_damping.hpp"
#include "controller/state/state_manager.hpp"

namespace hydrant {

// Records link failures and recoveries in two places. `store_states` commits them, with flap
// damping, and the reconciler acts on the result. `note_states` keeps them in memory as well, so
// that the API can show a failure even while the database is slow or down. Any thread may use
// this class.
class LinkMonitor {
 public:
  struct LiveView {
    NetworkPtr network;
    bool is_overdue = false;  // a failure in `network` should have been stored by now
  };

  explicit LinkMonitor(StateManager& state_manager);

  // Notes link states in memory, without waiting for the database.
  void note_states(const TopologyPtr& topology, std::span<const LaneState> states);
  // Returns the stored network, plus the failures that have been noted but not yet stored.
  [[nodiscard]] LiveView live_view(const NetworkPtr& stored) const;

  // Commits link states. States that refer to a replaced topology are dropped, because the agent
  // will report them again.
  ChangeResult<> store_states(const TopologyPtr& topology, std::span<const LaneState> states);

  // Puts flapping lanes back in use once their hold-down (see FlapDamping) has ended.
  ChangeResult<> end_expired_hold_downs();

 private:
  ChangeResult<> commit(const TopologyPtr& topology, std::span<const LaneState> states);

  StateManager& state_manager_;
  std::mutex mutex_;
  TopologyPtr topology_;  // the topology that the lane IDs in damping_ refer to
  FlapDamping damping_;

  mutable std::mutex seen_mutex_;  // never held during a commit
  TopologyPtr seen_topology_;
  std::map<LaneId, Instant> seen_down_;  // when each failure was first noted
};

}  // namespace hydrant

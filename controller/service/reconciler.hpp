// The work that the controller does of its own accord, so that every VPN is served as the operator
// ordered it.
#pragma once

#include <span>

#include "controller/agents/dispatcher.hpp"
#include "controller/service/restoration/link_monitor.hpp"
#include "controller/state/batch_runner.hpp"

namespace hydrant {

// Stores what agents report, and acts on the VPNs that need attention. It decides from the present
// state and not from past events, so a new leader continues where the old one stopped.
//
// `tick` runs a *round* at once if the network or the leader's term has changed. It also runs a
// round when a VPN has changed or a backoff has ended, but only once the pause after the previous
// round is over. A round looks only at `Inventory::needing_attention`, so healthy VPNs cost
// nothing. It does the urgent work first:
//
// 1. It unbooks the old routes of pending PEs that have lost all of their links (silent_pe.hpp).
// 2. It restores the VPNs that use a failed link (link_failure.hpp).
// 3. It stops waiting for PEs that have lost all of their links (silent_pe.hpp).
//
// Then comes the work that can be deferred. Steps 4 and 5 skip a VPN until its backoff has ended.
//
// 4. It retries stalled VPNs (retries.hpp), serves cut-off sites again (cut_off_sites.hpp), and
//    moves VPNs that exceed their delay bounds (evacuation.hpp).
// 5. It moves VPNs off lanes that are drained or have shrunk (evacuation.hpp).
// 6. It finishes a change of topology once every VPN fits in the new one (topology_change.hpp).
//
// Steps 1 to 4 commit in batches, and stop early if the network changes again, so that a new
// failure does not wait for old work.
class Reconciler {
 public:
  struct Settings {
    std::size_t kept_events = 100'000;  // older events are pruned
  };

  Reconciler(StateManager& state_manager, LinkMonitor& links, Dispatcher& dispatcher,
             Settings settings)
      : state_manager_(state_manager),
        links_(links),
        dispatcher_(dispatcher),
        settings_(settings),
        batches_(state_manager) {}

  // Stores the link states and reports from an agent, and acts on the reports. Their IDs refer to
  // `topology`. If that topology has been replaced, the states and reports are ignored. Any thread
  // may call this.
  ChangeResult<> store_update(const TopologyPtr& topology, std::span<const LaneState> lanes,
                              std::span<const Report> reports);

  // Returns whether this controller leads, and the network or the term has changed since the last
  // round. The thread that calls `tick` uses this to end its wait early.
  [[nodiscard]] bool is_urgent(const CommittedState& committed) const;

  // Puts damped links back in use when their time is up, runs a round if one is due, stores which
  // VPNs are unconfirmed, announces orphans, and prunes old events and receipts. It does nothing on
  // a standby. One thread should call it several times a second.
  ChangeResult<> tick();

 private:
  using Filter = std::function<bool(const VpnRecord&)>;

  // Runs the operation on each VPN that needs attention and that `is_wanted` accepts.
  ChangeResult<> for_each(const Filter& is_wanted, BatchRunner::Operation operation);
  [[nodiscard]] std::function<bool()> urgency_test() const;
  ChangeResult<> run_round();
  ChangeResult<> run_deferrable_work();
  ChangeResult<> evacuate_ready_vpns(const Filter& is_ready);
  ChangeResult<> finish_topology_change();
  ChangeResult<> store_confirmations();
  ChangeResult<> announce_orphans();
  ChangeResult<> prune();

  StateManager& state_manager_;
  LinkMonitor& links_;
  Dispatcher& dispatcher_;
  const Settings settings_;
  BatchRunner batches_;

  // The state that the last round started from.
  NetworkPtr network_;
  std::optional<Term> term_;
  std::uint64_t revision_ = 0;

  Instant next_round_;                   // the earliest start of a round that is not urgent
  Instant next_retry_ = Instant::max();  // the earliest end of a VPN's backoff
  Instant last_confirmations_;
  Instant next_pruning_;
};

}  // namespace hydrant

// The controller's own work: it takes the network's reports, and steers every VPN back toward its
// order. It looks at how things stand and not at what happened, so a restart loses nothing.
#pragma once

#include <span>

#include "controller/agents/dispatcher.hpp"
#include "controller/service/restoration/link_monitor.hpp"
#include "controller/state/batch_runner.hpp"

namespace hydrant {

class Reconciler {
 public:
  struct Settings {
    std::size_t kept_events = 100'000;
  };

  Reconciler(StateManager& state_manager, LinkMonitor& links, Dispatcher& dispatcher,
             Settings settings)
      : state_manager_(state_manager),
        links_(links),
        dispatcher_(dispatcher),
        settings_(settings),
        batches_(state_manager) {}

  // Stores what one message of an agent says. Any thread may call it.
  ChangeResult<> hear(const TopologyPtr& topology, std::span<const LaneState> lanes,
                      std::span<const Report> reports);

  // Whether `tick` has something to do that should not wait.
  [[nodiscard]] bool is_urgent(const CommittedState& committed) const;

  // Restores, heals, evacuates and prunes. For one thread, several times a second.
  ChangeResult<> tick();

 private:
  using Filter = std::function<bool(const VpnRecord&)>;

  // Of the troubled VPNs, so that a round costs nothing for those that are well.
  ChangeResult<> for_each(const Filter& is_wanted, BatchRunner::Operation step);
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

  // As they were at the last round.
  NetworkPtr network_;
  std::optional<Term> term_;
  std::uint64_t revision_ = 0;

  Instant next_round_;
  Instant next_retry_ = Instant::max();  // when the first VPN's quiet time ends
  Instant last_confirmations_;
  Instant next_pruning_;
};

}  // namespace hydrant

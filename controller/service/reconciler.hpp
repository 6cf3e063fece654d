// The controller's own work: it takes the network's reports, and steers every VPN back toward its
// order. It looks at how things stand and not at what happened, so a restart loses nothing.
#pragma once

#include <span>

#include "controller/agents/dispatcher.hpp"
#include "controller/service/restoration/link_watch.hpp"
#include "controller/state/batches.hpp"

namespace hydrant {

class Reconciler {
 public:
  struct Settings {
    std::size_t kept_events = 100'000;
  };

  Reconciler(Journal& journal, LinkWatch& links, Dispatcher& dispatcher, Settings settings)
      : journal_(journal),
        links_(links),
        dispatcher_(dispatcher),
        settings_(settings),
        batches_(journal) {}

  // Stores what one message of an agent says. Any thread may call it.
  Answer<> hear(const TopologyPtr& topology, std::span<const LaneState> lanes,
                std::span<const Report> reports);

  // Whether `tick` has something to do that should not wait.
  [[nodiscard]] bool is_urgent(const Durable& durable) const;

  // Restores, heals, evacuates and prunes. For one thread, several times a second.
  Answer<> tick();

 private:
  using Filter = std::function<bool(const VpnRecord&)>;

  // Of the troubled VPNs, so that a round costs nothing for those that are well.
  Answer<> for_each(const Filter& is_wanted, Batches::Step step);
  [[nodiscard]] std::function<bool()> urgency_test() const;
  Answer<> run_round();
  Answer<> mend();
  Answer<> evacuate_those(const Filter& is_ready);
  Answer<> finish_topology_change();
  Answer<> store_confirmations();
  Answer<> announce_orphans();
  Answer<> prune();

  Journal& journal_;
  LinkWatch& links_;
  Dispatcher& dispatcher_;
  const Settings settings_;
  Batches batches_;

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

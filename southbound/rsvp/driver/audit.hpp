// The audit, which regularly runs a state sync with every PE. In a state sync, the agent asks a PE
// to list the hoses and LSPs that it holds.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "southbound/rsvp/driver/installed_state.hpp"
#include "southbound/rsvp/driver/neighbour_table.hpp"

namespace hydrant::rsvp_driver {

// What one PE held when it was asked.
struct PeInventory {
  IpAddress pe;
  session::Time asked_at;
  // The digests of each VPN's hoses and LSPs. They form a set, because an answer may arrive twice.
  std::map<VpnId, std::set<Digest>> vpns;
};

// Reads what every PE holds, after each attachment to the controller and regularly after that. It
// works in rounds, and asks a few PEs at a time. A round also asks every router for its dead links
// again. The audit only collects inventories: `VpnScheduler::compare_with` acts on them.
class Audit {
 public:
  explicit Audit(NeighbourTable& neighbours) : neighbours_(neighbours) {}

  // Schedules a new round soon. The results of the state syncs in progress will be discarded.
  void restart();
  // A router that has restarted, or that answers again, goes to the front of the queue.
  void on_restart(const IpAddress& router);
  void on_silence_changed(const IpAddress& router);

  // Records one hose or LSP that a PE has listed.
  void on_answer(const IpAddress& pe, VpnId vpn, Digest digest, session::Time now);
  // Ends a state sync, and returns the PE's inventory. It returns nothing if `serial` is not that
  // of the open state sync. It also returns nothing for an outdated state sync, and then asks the
  // PE again.
  std::optional<PeInventory> on_end(const IpAddress& pe, std::uint64_t serial);

  // Starts the rounds and state syncs that are due. While the agent is busy, a round is put off for
  // a limited time.
  void advance(session::Time now, bool is_agent_busy);
  // Returns whether the first round since `restart` is over, and no other is under way.
  [[nodiscard]] bool is_idle() const { return next_round_.has_value() && has_had_round_; }

 private:
  struct StateSync {
    std::uint64_t serial = 0;
    PeInventory inventory;
    session::Time last_answer;
    // Whether the answers may be stale, because the agent has attached anew or the PE has been
    // silent since the state sync began.
    bool is_outdated = false;
  };

  void start_round(session::Time now);
  void ask(const IpAddress& router, session::Time now);
  // Counts the state syncs in progress that are not outdated.
  [[nodiscard]] std::size_t syncs_awaited() const;

  NeighbourTable& neighbours_;
  std::deque<IpAddress> queue_;  // the routers still to be asked
  std::map<IpAddress, StateSync> syncs_;
  std::optional<session::Time> next_round_ = session::never;  // empty during a round
  session::Time round_began_;
  bool is_restarted_ = false;
  bool has_had_round_ = true;
};

}  // namespace hydrant::rsvp_driver

// Reads what every PE holds, after each attachment and regularly after that, so that it can be
// compared with what the agent believes. Each round also asks every router about its links again.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "southbound/rsvp/driver/installed_state.hpp"
#include "southbound/rsvp/driver/neighbour_table.hpp"

namespace hydrant::rsvp_driver {

// What one PE held, when it was asked.
struct PeInventory {
  IpAddress pe;
  session::Time asked_at;
  std::map<VpnId, std::set<Digest>> vpns;  // an answer may come twice
};

class Audit {
 public:
  explicit Audit(NeighbourTable& neighbours) : neighbours_(neighbours) {}

  // Begins a new round soon. What is being read now is thrown away when it ends.
  void restart();
  // A router that has restarted, or answers again, is read next.
  void on_restart(const IpAddress& router);
  void on_silence_changed(const IpAddress& router);

  // One hose or LSP that a PE has named.
  void on_answer(const IpAddress& pe, VpnId vpn, Digest digest, session::Time now);
  // Gives the PE's inventory, if this ends a survey that can be trusted.
  std::optional<PeInventory> on_end(const IpAddress& pe, std::uint64_t serial);

  // A round that is due waits a while for an agent that is busy.
  void advance(session::Time now, bool is_agent_busy);
  // Whether the first round since `restart` is over, and no other is under way.
  [[nodiscard]] bool is_idle() const { return next_round_.has_value() && has_had_round_; }

 private:
  struct StateSync {
    std::uint64_t serial = 0;
    PeInventory inventory;
    session::Time last_answer;
    bool is_outdated = false;  // its answers may have waited for a long time
  };

  void start_round(session::Time now);
  void ask(const IpAddress& router, session::Time now);
  [[nodiscard]] std::size_t syncs_awaited() const;

  NeighbourTable& neighbours_;
  std::deque<IpAddress> queue_;
  std::map<IpAddress, StateSync> syncs_;
  std::optional<session::Time> next_round_ = session::never;  // none during a round
  session::Time round_began_;
  bool is_restarted_ = false;
  bool has_had_round_ = true;
};

}  // namespace hydrant::rsvp_driver

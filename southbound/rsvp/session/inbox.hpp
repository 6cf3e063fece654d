// What one neighbour has sent: the states that it keeps alive, and the messages already heard.
#pragma once

#include "southbound/rsvp/session/context.hpp"
#include "southbound/rsvp/session/state_table.hpp"

namespace hydrant::session {

// A set of message identifiers, as runs. Past a limit it forgets the oldest.
class ReceivedIds {
 public:
  [[nodiscard]] bool contains(std::uint32_t id) const;
  void insert(std::uint32_t id);
  void erase(std::uint32_t id);

 private:
  struct Run {
    std::int64_t first = 0;
    std::int64_t last = 0;
  };

  // Identifiers wrap, so each is read as the number nearest to the highest.
  [[nodiscard]] std::int64_t unwrapped(std::uint32_t id) const;
  void trim();

  std::vector<Run> runs_;  // in order, and none touches the next
};

class Inbox {
 public:
  struct State {
    CompressedMessage tear;  // it stands for the state when that expires
    Time expires;
    std::optional<std::uint32_t> id;
    std::uint32_t refresh_ms = 0;
    bool is_stale = false;   // its sender has restarted since
    bool shares_id = false;  // its Resv set up other states too, which have the same `id`
  };

  explicit Inbox(std::uint64_t salt) : states_(StateKeyHash{salt}), salt_(salt) {}

  [[nodiscard]] std::size_t size() const { return states_.size(); }
  [[nodiscard]] const State* find(const StateKey& key) const;

  // Adds or replaces a state, whose lifetime starts now.
  void store(const StateKey& key, State state, Time now);
  // Refreshes each state that came with that identifier. False if there is none.
  bool refresh(std::uint32_t id, Time now);
  // The message that listed this state among others is new when it next comes.
  void forget_shared_id(const StateKey& key);

  void erase(const StateKey& key);
  void erase_resvs_of(const StateKey& path);

  // Forgets all identifiers, and gives each state until `deadline` to be signalled again.
  void mark_all_stale(Time deadline);

  // Takes out what has expired, and gives the tears.
  std::vector<std::pair<StateKey, CompressedMessage>> expire(Time now);
  // No state expires before this.
  [[nodiscard]] Time next_expiry() const { return states_.empty() ? never : next_expiry_; }

  ReceivedIds received_ids;

 private:
  using Entry = StateTable<State>::Entry;

  [[nodiscard]] std::uint32_t hash_of(std::uint32_t id) const;
  void clear_id(State& state);
  void erase(Entry& entry);

  StateTable<State> states_;
  Index<State> by_id_;
  std::uint64_t salt_;
  Time next_expiry_ = never;
};

}  // namespace hydrant::session

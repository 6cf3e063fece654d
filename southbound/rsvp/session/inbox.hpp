// What has been received from one neighbour: its Path and Resv states, and its message identifiers.
#pragma once

#include "southbound/rsvp/session/context.hpp"
#include "southbound/rsvp/session/state_table.hpp"

namespace hydrant::session {

// A set of message identifiers, which is used to detect duplicates. Identifiers are mostly
// consecutive, so it stores them as runs. If there are too many runs, it forgets the oldest.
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

  // Identifiers wrap at 32 bits. Returns the 64-bit number that has `id` as its low bits and is
  // nearest to the highest one in the set.
  [[nodiscard]] std::int64_t unwrapped(std::uint32_t id) const;
  void trim();

  std::vector<Run> runs_;  // in ascending order, with a gap between any two
};

// The soft state that one neighbour has installed (RFC 2205, 3.7). The speaker's owner keeps the
// messages themselves. The Inbox keeps only what it needs to match refreshes to states and to
// report a state that expires.
class Inbox {
 public:
  struct State {
    CompressedMessage tear;  // given to the speaker's owner when the state expires
    Time expires;
    std::optional<std::uint32_t> id;  // the MESSAGE_ID that the state came with
    std::uint32_t refresh_ms = 0;
    bool is_stale = false;   // the neighbour has restarted and not sent the state again
    bool shares_id = false;  // the same Resv installed other states, with the same `id`
  };

  explicit Inbox(std::uint64_t salt) : states_(StateKeyHash{salt}), salt_(salt) {}

  [[nodiscard]] std::size_t size() const { return states_.size(); }
  [[nodiscard]] const State* find(const StateKey& key) const;

  // Adds or replaces a state, and starts its lifetime at `now`.
  void store(const StateKey& key, State state, Time now);
  // Refreshes every state that came with this identifier. Returns false if there is none.
  bool refresh(std::uint32_t id, Time now);
  // If the Resv that installed this state also installed others, forgets that Resv's MESSAGE_ID.
  // The Resv's next refresh then counts as a new message.
  void forget_shared_id(const StateKey& key);

  void erase(const StateKey& key);
  // Erases all pieces of the Resv that answers a Path of ours.
  void erase_resvs_of(const StateKey& path);

  // Forgets all identifiers, and makes each state expire at `deadline` unless it is sent again.
  void mark_all_stale(Time deadline);

  // Removes the states that have expired, and returns their keys and tears.
  std::vector<std::pair<StateKey, CompressedMessage>> expire(Time now);
  // Returns a time before which `expire` need not be called.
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

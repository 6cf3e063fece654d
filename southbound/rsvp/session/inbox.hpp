// What one neighbour has sent: the states that it keeps alive, and the messages already heard.
#pragma once

#include "southbound/rsvp/session/context.hpp"
#include "southbound/rsvp/session/name_table.hpp"

namespace hydrant::session {

// A set of message identifiers, as runs. Past a limit it forgets the oldest.
class HeardIds {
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
    bool in_doubt = false;   // its sender has restarted since
    bool is_listed = false;  // its Resv set up other states too, which have the same `id`
  };

  explicit Inbox(std::uint64_t salt) : states_(NameHash{salt}), salt_(salt) {}

  [[nodiscard]] std::size_t size() const { return states_.size(); }
  [[nodiscard]] const State* find(const Name& name) const;

  // Adds or replaces a state, whose lifetime starts now.
  void hold(const Name& name, State state, Time now);
  // Refreshes each state that came with that identifier. False if there is none.
  bool refresh(std::uint32_t id, Time now);
  // The message that listed this state among others is new when it next comes.
  void forget_list_with(const Name& name);

  void erase(const Name& name);
  void erase_answers(const Name& path);

  // Forgets all identifiers, and gives each state until `deadline` to be signalled again.
  void doubt_all(Time deadline);

  // Takes out what has expired, and gives the tears.
  std::vector<std::pair<Name, CompressedMessage>> expire(Time now);
  // No state expires before this.
  [[nodiscard]] Time next_expiry() const { return states_.empty() ? never : next_expiry_; }

  HeardIds heard;

 private:
  using Entry = NameTable<State>::Entry;

  [[nodiscard]] std::uint32_t hash_of(std::uint32_t id) const;
  void unlist(State& state);
  void erase(Entry& entry);

  NameTable<State> states_;
  Index<State> by_id_;
  std::uint64_t salt_;
  Time next_expiry_ = never;
};

}  // namespace hydrant::session

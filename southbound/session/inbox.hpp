// What one neighbour has sent: the states that it keeps alive, and the messages already heard.
#pragma once

#include <map>

#include "southbound/session/context.hpp"
#include "southbound/session/name_table.hpp"

namespace hydrant::session {

// A set of message identifiers, as runs. Past a limit it forgets the oldest.
class HeardIds {
 public:
  [[nodiscard]] bool contains(std::uint32_t id) const;
  void insert(std::uint32_t id);
  void erase(std::uint32_t id);

 private:
  // Identifiers wrap, so each is read as the number nearest to the highest.
  [[nodiscard]] std::int64_t unwrapped(std::uint32_t id) const;
  void trim();

  std::map<std::int64_t, std::int64_t> runs_;  // from the last of each run to its first
};

class Inbox {
 public:
  struct State {
    rsvp::Bytes tear;  // squeezed; it stands for the state when that expires
    Time expires;
    std::uint32_t refresh_ms = 0;
    std::optional<std::uint32_t> id;
    bool in_doubt = false;  // its sender has restarted since
  };

  explicit Inbox(NameHash hash) : states_(0, hash) {}

  [[nodiscard]] std::size_t size() const { return states_.size(); }
  [[nodiscard]] const State* find(const Name& name) const;

  // Adds or replaces a state, whose lifetime starts now.
  void hold(const Name& name, State state, Time now);
  // False if no state came with that identifier.
  bool refresh(std::uint32_t id, Time now);

  void erase(const Name& name);
  void erase_answers(const Name& path);

  // Forgets all identifiers, and gives each state until `deadline` to be signalled again.
  void doubt_all(Time deadline);

  // Takes out what has expired, and gives the tears.
  std::vector<std::pair<Name, rsvp::Bytes>> expire(Time now);
  // No state expires before this.
  [[nodiscard]] Time next_expiry() const { return states_.empty() ? never : next_expiry_; }

  HeardIds heard;

 private:
  void unlist(State& state);

  NameTable<State> states_;
  std::unordered_map<std::uint32_t, State*> by_id_;
  Time next_expiry_ = never;
};

}  // namespace hydrant::session

// What the parts of one speaker share.
#pragma once

#include <random>
#include <unordered_set>

#include "controller/model/fencing.hpp"
#include "southbound/rsvp/session/message_compressor.hpp"
#include "southbound/rsvp/session/settings.hpp"
#include "southbound/rsvp/session/state_table.hpp"

namespace hydrant::session {

// A time that has always passed.
inline constexpr Time at_once{};

// Back-off stops at this many times the first wait.
inline constexpr int longest_back_off = 10;

struct Context {
  explicit Context(Settings given);

  // RFC 2205, 3.7: between a half and one and a half times the period.
  Duration jittered(Duration period);

  // Logs what a neighbour did wrong, but no more than a few lines in ten seconds.
  void log_drop(const IpAddress& of, std::string_view what, Time now);

  Settings settings;
  Counters counters;
  std::size_t bytes_in_flight = 0;
  std::uint64_t sequence;     // of the last INTEGRITY object sent
  FencingToken own_token;     // only an agent has one
  FencingToken newest_token;  // of all that have come from neighbours
  std::mt19937_64 random;
  MessageCompressor& compressor;
  // Paths that went to a plain neighbour, whose Resv may come from any of its addresses.
  std::unordered_set<StateKey, StateKeyHash> unanswered_paths;

 private:
  Time period_end_ = at_once;
  std::size_t drops_in_period_ = 0;
};

}  // namespace hydrant::session

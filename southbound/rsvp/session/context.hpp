// The settings, counters and other data that all parts of one speaker share.
#pragma once

#include <random>
#include <unordered_set>

#include "controller/model/fencing.hpp"
#include "southbound/rsvp/session/message_compressor.hpp"
#include "southbound/rsvp/session/settings.hpp"
#include "southbound/rsvp/session/state_table.hpp"

namespace hydrant::session {

// A time that is always in the past, for work that is due immediately.
inline constexpr Time at_once{};

// Exponential back-off stops at this multiple of Settings::first_retransmission.
inline constexpr int longest_back_off = 10;

// Each Speaker owns one Context, and its adjacencies refer to it.
struct Context {
  explicit Context(Settings given);

  // Returns a random time between a half and one and a half times the period (RFC 2205, 3.7).
  Duration jittered(Duration period);

  // Logs why a message from the address `of` was dropped. At most three drops are logged in ten
  // seconds, so that a neighbour cannot flood the log.
  void log_drop(const IpAddress& of, std::string_view what, Time now);

  Settings settings;
  Counters counters;
  std::size_t bytes_in_flight = 0;  // sent and not yet acknowledged, over all neighbours
  std::uint64_t sequence;           // the sequence number of the last INTEGRITY object sent
  FencingToken own_token;           // only an agent has one
  FencingToken newest_token;        // the newest token that any neighbour has sent
  std::mt19937_64 random;
  MessageCompressor& compressor;
  // The Paths that were sent without a MESSAGE_ID and have had no Resv yet. All adjacencies share
  // this set, because the Resv may come from any of the neighbour's addresses.
  std::unordered_set<StateKey, StateKeyHash> unanswered_paths;

 private:
  Time period_end_ = at_once;
  std::size_t drops_in_period_ = 0;
};

}  // namespace hydrant::session

// Identifies the state that a message is about, and says what the message does to that state.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::session {

// SplitMix64's finaliser. Each bit of the result depends on every bit of the argument.
constexpr std::uint64_t mix_bits(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

// Identifies one Path, one piece of a Resv, or one hose. To save memory, the key of a Path or Resv
// holds only a 96-bit digest of the session and the sender. Each neighbour has its own tables, so a
// neighbour that contrives a collision confuses only its own state.
struct StateKey {
  enum class Kind : std::uint8_t { path, resv, hose, other };

  static StateKey of(Kind kind, const rsvp::Session& session, const rsvp::Sender& sender);
  // Returns a key for a message that is about no state. All Notify messages share number 0, and
  // each other message has a number of its own.
  static StateKey serial(std::uint64_t number) { return {.high = number, .kind = Kind::other}; }

  // Returns the key of the Path that the Resv with this key answers.
  [[nodiscard]] StateKey path() const { return {high, low, Kind::path}; }

  std::uint64_t high = 0;
  std::uint32_t low = 0;
  Kind kind = Kind::path;
  std::uint8_t piece = 0;

  bool operator==(const StateKey&) const = default;
};

// What the session layer needs to know of a message in order to queue it or to store its state.
struct Classification {
  enum class Effect {
    installs,  // a Path or a Resv
    removes,   // a tear of the whole state
    informs,   // any other message, which leaves the state as it is
  };

  StateKey key;
  Effect effect = Effect::informs;
  bool is_merged = false;  // the Path has a STYLE, so may list several senders (Yasukawa, 4.2.1)
};

// Returns the message's key and effect, or nothing if the message need not stay in order with any
// other message.
std::optional<Classification> classify(const rsvp::Message& message);

}  // namespace hydrant::session

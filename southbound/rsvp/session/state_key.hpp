// What a message is about, and what it does to that.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::session {

// SplitMix64's finaliser: each bit of the result depends on every bit given.
constexpr std::uint64_t mix_bits(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

// A digest of a session and a sender: a sixth of their size, and there are millions. Each neighbour
// has tables of its own, so one that contrives a collision confuses only its own state.
struct StateKey {
  enum class Kind : std::uint8_t { path, resv, hose, other };

  static StateKey of(Kind kind, const rsvp::Session& session, const rsvp::Sender& sender);
  static StateKey serial(std::uint64_t number) { return {.high = number, .kind = Kind::other}; }

  // The name of the Path that a Resv of this name answers.
  [[nodiscard]] StateKey path() const { return {high, low, Kind::path}; }

  std::uint64_t high = 0;
  std::uint32_t low = 0;
  Kind kind = Kind::path;
  std::uint8_t piece = 0;

  bool operator==(const StateKey&) const = default;
};

struct Classification {
  enum class Effect { installs, removes, informs };

  StateKey key;
  Effect effect = Effect::informs;
  bool is_merged = false;  // a Path that may bring several senders (Yasukawa, 4.2.1)
};

// Nothing, for a message whose order among others does not matter.
std::optional<Classification> classify(const rsvp::Message& message);

}  // namespace hydrant::session

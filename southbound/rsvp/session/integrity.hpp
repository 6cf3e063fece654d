// Checks INTEGRITY objects (RFC 2747, 4.2 and 4.3). Packer writes them.
#pragma once

#include <deque>
#include <map>

#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/session/context.hpp"
#include "southbound/rsvp/session/keys.hpp"

namespace hydrant::session {

// Checks that one of the keys signed the message. If the message has an ADDRESSES object, also
// checks that it matches the packet's IP addresses. Returns the message's INTEGRITY object.
Result<rsvp::Integrity> verify(const rsvp::Frame& frame, const rsvp::Packet& packet,
                               const Keys& keys);

// Detects replays of one neighbour's signed messages, by their sequence numbers. If the neighbour
// supports the handshake of RFC 2747, 4.3, its messages are not accepted until it has answered a
// challenge, which proves what its present sequence number is.
class ReplayGuard {
 public:
  enum class Verdict {
    fresh,
    replayed,
    needs_handshake,  // no handshake has been completed for this key, so a challenge will be sent
  };

  // Judges a message whose signature is valid, and records its sequence number if it is fresh.
  Verdict check(const rsvp::Integrity& integrity, Time now);

  // Returns whether the response answers the open challenge. If it does, only messages with later
  // sequence numbers count as fresh.
  bool on_response(const rsvp::Integrity& integrity, const rsvp::Challenge& echoed);

  // Forgets all sequence numbers, so that the next message starts a new handshake. A neighbour
  // whose clock has been set back restarts with lower numbers, and would otherwise stay locked out.
  void reset() { accepted_.clear(); }

  [[nodiscard]] bool has_challenge() const { return is_challenge_due_; }
  // Returns the challenge if it is due to be sent, and marks it as sent.
  std::optional<rsvp::Challenge> take_challenge();

 private:
  void schedule_challenge(std::uint64_t key_id, Time now);

  // For each key, the highest sequence numbers that were accepted, in ascending order.
  std::map<std::uint64_t, std::deque<std::uint64_t>> accepted_;
  std::optional<rsvp::Challenge> open_challenge_;
  bool is_challenge_due_ = false;
  Time next_challenge_at_ = at_once;
};

}  // namespace hydrant::session

// Checks INTEGRITY objects (RFC 2747, 4.2 and 4.3). Packer writes them.
#pragma once

#include <deque>
#include <map>

#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/session/context.hpp"
#include "southbound/rsvp/session/keys.hpp"

namespace hydrant::session {

// The INTEGRITY object of a message that one of the keys signed, for the packet that it came in.
Result<rsvp::Integrity> verify(const rsvp::Frame& frame, const rsvp::Packet& packet,
                               const Keys& keys);

// Tells one neighbour's new messages from copies of its old ones.
class ReplayGuard {
 public:
  enum class Verdict {
    fresh,
    replayed,
    needs_handshake,  // there has been no handshake for this key yet
  };

  Verdict check(const rsvp::Integrity& integrity, Time now);

  // Whether it answers the open challenge. If so, only later messages are fresh.
  bool on_response(const rsvp::Integrity& integrity, const rsvp::Challenge& echoed);

  // Has the next message start a handshake, which a neighbour whose clock was set back can pass.
  void reset() { accepted_.clear(); }

  [[nodiscard]] bool has_challenge() const { return is_challenge_due_; }
  // Once for each time that it is to be sent.
  std::optional<rsvp::Challenge> take_challenge();

 private:
  void schedule_challenge(std::uint64_t key_id, Time now);

  // For each key, the highest sequence numbers accepted, in order.
  std::map<std::uint64_t, std::deque<std::uint64_t>> accepted_;
  std::optional<rsvp::Challenge> open_challenge_;
  bool is_challenge_due_ = false;
  Time next_challenge_at_ = at_once;
};

}  // namespace hydrant::session

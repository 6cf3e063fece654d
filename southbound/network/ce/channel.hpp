// A CE's requests to its PE: numbered, signed, and repeated until they are answered.
#pragma once

#include <chrono>

#include "controller/dynamic_hoses/ce_protocol/message.hpp"

namespace hydrant::ce {

using Time = std::chrono::steady_clock::time_point;
using Duration = Time::duration;
using Messages = std::vector<ce_protocol::Message>;

// How long a request is repeated for.
inline constexpr std::chrono::seconds request_timeout{4};

struct Credentials {
  VpnId vpn;
  HoseId hose;
  ce_protocol::Key key;
};

class Channel {
 public:
  // `first_number` is to differ from that of an earlier run, so that its answers pass for none.
  Channel(Credentials credentials, std::uint64_t first_number)
      : credentials_(credentials), number_(first_number) {}

  // These share one number, and each has a destination of its own.
  void send_requests(Messages requests, Time now);
  void send_ack(ce_protocol::Message ack);

  // Keeps an answer, and returns a request: another CE's application.
  std::optional<ce_protocol::Message> receive(ce_protocol::DatagramView datagram);
  // The answers that came, once all have, or one was stale, or patience has run out.
  std::optional<Messages> take_answers(Time now);

  [[nodiscard]] std::vector<ce_protocol::Datagram> flush(Time now);
  [[nodiscard]] Time next_wake() const;

  // The provider says that the key is wrong, and has signed nothing since that shows otherwise.
  [[nodiscard]] bool is_rejected() const { return is_rejected_; }

 private:
  [[nodiscard]] ce_protocol::Datagram sealed(ce_protocol::Message message) const;

  Credentials credentials_;
  std::uint64_t term_ = 0;
  std::uint64_t number_;
  bool is_rejected_ = false;

  Messages unanswered_;
  std::optional<Messages> answers_;  // while a request is open
  Time next_try_;
  Duration back_off_{};
  Time deadline_;
  std::vector<ce_protocol::Datagram> outbox_;
};

}  // namespace hydrant::ce

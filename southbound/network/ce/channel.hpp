// The reliable, signed exchange of requests and ACKs between a CE and its PE.
#pragma once

#include <chrono>

#include "controller/dynamic_hoses/ce_protocol/message.hpp"

namespace hydrant::ce {

using Time = std::chrono::steady_clock::time_point;
using Duration = Time::duration;
using Messages = std::vector<ce_protocol::Message>;

// How long a request is retransmitted before the CE gives up on it.
inline constexpr std::chrono::seconds request_timeout{4};

// Which site a CE speaks for, and the key with which it proves that.
struct Credentials {
  VpnId vpn;
  HoseId hose;
  ce_protocol::Key key;
};

// Numbers and signs a CE's requests, retransmits them with exponential back-off, and matches the
// ACKs to them. Only one batch of requests is open at a time: the caller starts it with
// `send_requests`, and calls `take_answers` until that returns a value. The channel does no I/O;
// `flush` returns the datagrams to send.
class Channel {
 public:
  // `first_number` must differ from the numbers of an earlier run, so that a late ACK for that run
  // is not taken for an answer.
  Channel(Credentials credentials, std::uint64_t first_number)
      : credentials_(credentials), number_(first_number) {}

  // Opens a batch. Its requests share one number, so each must have a different destination.
  void send_requests(Messages requests, Time now);
  // Queues the ACK that answers another CE's application for consent. An ACK is not retransmitted.
  void send_ack(ce_protocol::Message ack);

  // Handles a datagram from the PE. An ACK is kept for `take_answers`. A request, which is always
  // another CE's application, is returned.
  std::optional<ce_protocol::Message> receive(ce_protocol::DatagramView datagram);
  // Closes the batch and returns its ACKs, once all have come, one has said `stale`, or the timeout
  // has passed. Returns nothing before that, or if no batch is open.
  std::optional<Messages> take_answers(Time now);

  // Returns the datagrams to send, including the retransmissions that are due.
  [[nodiscard]] std::vector<ce_protocol::Datagram> flush(Time now);
  [[nodiscard]] Time next_wake() const;

  // Returns whether the provider has called the key wrong, and has sent no valid ACK since.
  [[nodiscard]] bool is_rejected() const { return is_rejected_; }

 private:
  // Fills in the sender and the term, and signs the message.
  [[nodiscard]] ce_protocol::Datagram signed_datagram(ce_protocol::Message message) const;

  Credentials credentials_;
  std::uint64_t term_ = 0;  // the controller's term, learnt from a `stale` ACK
  std::uint64_t number_;    // the number of the latest batch
  bool is_rejected_ = false;

  Messages unanswered_;
  std::optional<Messages> answers_;  // has a value while a batch is open
  Time next_try_;
  Duration back_off_{};
  Time deadline_;
  std::vector<ce_protocol::Datagram> outbox_;
};

}  // namespace hydrant::ce

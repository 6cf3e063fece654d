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

// The site that a CE speaks for, and the key with which the CE signs its messages.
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
  // Request numbers count up from `first_number`. They must differ from those of any earlier run of
  // the CE, so that a late ACK from that run is not mistaken for an answer.
  Channel(Credentials credentials, std::uint64_t first_number)
      : credentials_(credentials), number_(first_number) {}

  // Opens a batch. Its requests share one number, so each must have a different destination.
  void send_requests(Messages requests, Time now);
  // Queues the ACK that answers another CE's application for consent. An ACK is not retransmitted.
  void send_ack(ce_protocol::Message ack);

  // Handles a datagram from the PE. An ACK is kept for `take_answers`. If the datagram is another
  // CE's application for consent, it is returned for the caller to answer.
  std::optional<ce_protocol::Message> receive(ce_protocol::DatagramView datagram);
  // Closes the batch and returns its ACKs. A batch is ready to close when every request has its
  // ACK, when an ACK has said `stale`, or when the timeout has passed. Returns nothing if no batch
  // is ready to close.
  std::optional<Messages> take_answers(Time now);

  // Returns the datagrams to send, including the retransmissions that are due.
  [[nodiscard]] std::vector<ce_protocol::Datagram> flush(Time now);
  [[nodiscard]] Time next_wake() const;

  // Returns whether the controller has answered `wrong_key`, and no valid ACK has come since.
  [[nodiscard]] bool is_rejected() const { return is_rejected_; }

 private:
  // Fills in the sending site and the controller's term of leadership, and signs the message.
  [[nodiscard]] ce_protocol::Datagram signed_datagram(ce_protocol::Message message) const;

  Credentials credentials_;
  // The controller's term of leadership, which the CE learns from a `stale` ACK.
  std::uint64_t term_ = 0;
  std::uint64_t number_;  // the number of the latest batch
  bool is_rejected_ = false;

  Messages unanswered_;
  std::optional<Messages> answers_;  // has a value while a batch is open
  Time next_try_;
  Duration back_off_{};
  Time deadline_;
  std::vector<ce_protocol::Datagram> outbox_;
};

}  // namespace hydrant::ce

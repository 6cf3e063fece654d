// A message that has been read whole before anything acts on it, so that a fault changes nothing.
#pragma once

#include "southbound/rsvp/codec/messages.hpp"
#include "southbound/rsvp/session/hello_exchange.hpp"

namespace hydrant::session {

struct IncomingMessage {
  static Result<IncomingMessage> read(const rsvp::Frame& frame);

  const rsvp::Frame* frame = nullptr;
  std::optional<rsvp::MessageId> id;
  std::vector<rsvp::Acknowledgement> acks;

  // At most one of these four.
  std::vector<rsvp::IdList> summaries;
  std::optional<HelloMessage> hello_message;
  std::optional<rsvp::ErrorSpec> rejection;
  std::optional<rsvp::Message> message;

  std::uint32_t refresh_ms = 0;  // of a Path or Resv
};

}  // namespace hydrant::session

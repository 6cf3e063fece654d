// A received message, decoded together with the objects that the session layer uses.
#pragma once

#include "southbound/rsvp/codec/messages.hpp"
#include "southbound/rsvp/session/hello_exchange.hpp"

namespace hydrant::session {

// The speaker decodes a whole message into an IncomingMessage before it acts on any part, so that a
// malformed message changes nothing.
struct IncomingMessage {
  // The result points to `frame`, which must outlive it.
  static Result<IncomingMessage> read(const rsvp::Frame& frame);

  const rsvp::Frame* frame = nullptr;
  std::optional<rsvp::MessageId> id;
  std::vector<rsvp::Acknowledgement> acks;

  // At most one of the next four members is set.
  std::vector<rsvp::IdList> summaries;  // the MESSAGE_ID_LISTs of an Srefresh
  std::optional<HelloMessage> hello_message;
  std::optional<rsvp::ErrorSpec> rejection;  // the error with which to answer a Path or Resv
  std::optional<rsvp::Message> message;

  std::uint32_t refresh_ms = 0;  // the refresh period of a Path or Resv
};

}  // namespace hydrant::session

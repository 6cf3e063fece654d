#include "southbound/rsvp/session/incoming_message.hpp"

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/error_text.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;

// Reads the message's MESSAGE_ID, acknowledgements and MESSAGE_ID_LISTs (RFC 2961).
Result<> read_delivery(const Frame& frame, IncomingMessage& incoming) {
  const bool is_summary = frame.header.type == MessageType::srefresh;
  for (const ObjectView& object : frame.objects) {
    Result<> done;
    if (object.is(ObjectType::message_id)) {
      if (incoming.id) return fail(ErrorKind::malformed, "it has more than one MESSAGE_ID");
      done = read_object(object, frame.code_points, incoming.id.emplace());
    } else if (object.is(ObjectType::ack)) {
      done = read_object(object, frame.code_points, incoming.acks.emplace_back());
    } else if (object.is(ObjectType::id_list) && is_summary) {
      done = read_object(object, frame.code_points, incoming.summaries.emplace_back());
    }
    if (!done) return done;
  }
  return {};
}

// Reads the rest of the message, according to its type.
Result<> read_contents(const Frame& frame, IncomingMessage& incoming) {
  const MessageType type = frame.header.type;
  const bool is_state = type == MessageType::path || type == MessageType::resv;
  if (const auto rejection = rejection_of(frame)) {
    // Only a Path or a Resv is answered with an error (RFC 2205, 3.10). Other messages are dropped.
    if (!is_state) return fail(ErrorKind::invalid, "{}", error_text(*rejection));
    incoming.rejection = rejection;
    return {};
  }
  if (type == MessageType::ack || type == MessageType::srefresh) {
    if (incoming.acks.empty() && incoming.summaries.empty()) {
      return fail(ErrorKind::malformed, "the {} is empty", name_of(type));
    }
    return {};
  }
  if (type == MessageType::hello) {
    return HelloMessage::read(frame).map(
        [&](const HelloMessage& read) { incoming.hello_message = read; });
  }
  Result<Message> message = assemble(frame);
  if (!message) return pass_on(message);
  incoming.message = std::move(*message);
  if (!is_state) return {};
  // `assemble` has checked that TIME_VALUES is present and valid.
  incoming.refresh_ms =
      read_optional<TimeValues>(frame, ObjectType::time_values).value()->refresh_ms;
  if (incoming.refresh_ms == 0) return fail(ErrorKind::malformed, "its refresh period is zero");
  return {};
}

}  // namespace

Result<IncomingMessage> IncomingMessage::read(const Frame& frame) {
  Result<IncomingMessage> incoming{tl::in_place};
  incoming->frame = &frame;
  Result<> done = read_delivery(frame, *incoming);
  if (done) done = read_contents(frame, *incoming);
  if (!done) incoming = pass_on(done);
  return incoming;
}

}  // namespace hydrant::session

#include "southbound/rsvp/session/arrival.hpp"

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/error_text.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;

Result<> read_delivery(const Frame& frame, Arrival& arrival) {
  const bool is_summary = frame.header.type == MessageType::srefresh;
  for (const ObjectView& object : frame.objects) {
    Result<> done;
    if (object.is(Slot::message_id)) {
      if (arrival.id) return fail(ErrorKind::malformed, "it has more than one MESSAGE_ID");
      done = read_object(object, frame.code_points, arrival.id.emplace());
    } else if (object.is(Slot::ack)) {
      done = read_object(object, frame.code_points, arrival.acks.emplace_back());
    } else if (object.is(Slot::id_list) && is_summary) {
      done = read_object(object, frame.code_points, arrival.summaries.emplace_back());
    }
    if (!done) return done;
  }
  return {};
}

Result<> read_contents(const Frame& frame, Arrival& arrival) {
  const MessageType type = frame.header.type;
  const bool is_state = type == MessageType::path || type == MessageType::resv;
  if (const auto rejection = rejection_of(frame)) {
    // RFC 2205, 3.10 has an error only for a Path or a Resv.
    if (!is_state) return fail(ErrorKind::invalid, "{}", error_text(*rejection));
    arrival.rejection = rejection;
    return {};
  }
  if (type == MessageType::ack || type == MessageType::srefresh) {
    if (arrival.acks.empty() && arrival.summaries.empty()) {
      return fail(ErrorKind::malformed, "the {} is empty", name_of(type));
    }
    return {};
  }
  if (type == MessageType::hello) {
    return Greeting::read(frame).map([&](const Greeting& read) { arrival.greeting = read; });
  }
  Result<Message> message = assemble(frame);
  if (!message) return pass_on(message);
  arrival.message = std::move(*message);
  if (!is_state) return {};
  // `assemble` has checked that it is there.
  arrival.refresh_ms = read_optional<TimeValues>(frame, Slot::time_values).value()->refresh_ms;
  if (arrival.refresh_ms == 0) return fail(ErrorKind::malformed, "its refresh period is zero");
  return {};
}

}  // namespace

Result<Arrival> Arrival::read(const Frame& frame) {
  Result<Arrival> arrival{tl::in_place};
  arrival->frame = &frame;
  Result<> done = read_delivery(frame, *arrival);
  if (done) done = read_contents(frame, *arrival);
  if (!done) arrival = pass_on(done);
  return arrival;
}

}  // namespace hydrant::session

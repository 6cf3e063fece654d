// Messages to bytes and back.
#pragma once

#include "controller/model/error.hpp"
#include "southbound/rsvp/code_points.hpp"
#include "southbound/rsvp/messages.hpp"

namespace hydrant::rsvp {

// A whole RSVP message with its checksum and the default refresh period. It is refused if a value
// does not fit its field, or if it would pass 65,535 bytes.
Result<Bytes> encode(const Message& message, CodePoints code_points = CodePoints::wide);

Result<Message> decode(ByteView bytes, CodePoints code_points = CodePoints::wide);

}  // namespace hydrant::rsvp

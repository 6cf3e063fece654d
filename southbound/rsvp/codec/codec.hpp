// Messages to bytes and back.
#pragma once

#include "southbound/rsvp/codec/code_points.hpp"
#include "southbound/rsvp/codec/messages.hpp"
#include "support/error.hpp"

namespace hydrant::rsvp {

// A whole RSVP message with its checksum and the default refresh period. It is refused if a value
// does not fit its field, or if it would pass 65,535 bytes.
Result<Bytes> encode(const Message& message, CodePoints code_points = CodePoints::wide);

Result<Message> decode(ByteView bytes, CodePoints code_points = CodePoints::wide);

// The steps of those two, for the session layer.

// Appends the message with no checksum. An RSVP_HOP without an address gets `own_address`.
Result<> append(Bytes& out, const Message& message, CodePoints code_points,
                const IpAddress& own_address);

struct Frame;

// The error that RFC 2205, 3.10 wants for the first object that may not be skipped, if any.
std::optional<ErrorSpec> rejection_of(const Frame& frame);

// For a frame with no rejection.
Result<Message> assemble(const Frame& frame);

}  // namespace hydrant::rsvp

// Encodes and decodes whole RSVP messages.
#pragma once

#include "southbound/rsvp/codec/code_points.hpp"
#include "southbound/rsvp/codec/messages.hpp"
#include "support/error.hpp"

namespace hydrant::rsvp {

// Returns a complete RSVP message, with its checksum and the default refresh period. It fails if a
// value does not fit its field, or if the message is too long for RSVP's 16-bit length.
Result<Bytes> encode(const Message& message, CodePoints code_points = CodePoints::wide);

Result<Message> decode(ByteView bytes, CodePoints code_points = CodePoints::wide);

// The session layer calls the functions below, which are the steps of `encode` and `decode`.

// Appends the message to `out`, with no checksum. An RSVP_HOP without an address gets
// `own_address`.
Result<> append(Bytes& out, const Message& message, CodePoints code_points,
                const IpAddress& own_address);

struct Frame;

// Returns the error with which the message must be rejected, or nothing if it is acceptable. A
// message is rejected for an unknown object that may not be skipped (RFC 2205, 3.10), an unknown
// service, or an unsupported label set.
std::optional<ErrorSpec> rejection_of(const Frame& frame);

// Decodes a frame's objects into a message. Check `rejection_of` first.
Result<Message> assemble(const Frame& frame);

}  // namespace hydrant::rsvp

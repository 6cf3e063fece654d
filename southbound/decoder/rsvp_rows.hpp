// Decodes captured RSVP packets into rows.
#pragma once

#include <vector>

#include "southbound/decoder/row.hpp"
#include "southbound/rsvp/codec/code_points.hpp"
#include "southbound/rsvp/transport/capture.hpp"

namespace hydrant::decoder {

// Returns a row for the packet's message and, for a Bundle, a further row for each message in it. A
// packet or message that cannot be read gets a row with an `error`.
std::vector<Row> rsvp_rows(const transport::CapturedPacket& captured, rsvp::CodePoints code_points);

}  // namespace hydrant::decoder

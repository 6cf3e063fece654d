// Prints the messages of a capture file, for `hydrant decode`.
#pragma once

#include <cstdio>
#include <filesystem>

#include "southbound/rsvp/codec/code_points.hpp"
#include "support/error.hpp"

namespace hydrant::decoder {

struct PrintOptions {
  bool json = false;  // print one JSON list instead of text
  rsvp::CodePoints code_points = rsvp::CodePoints::wide;
};

// Prints each message to `out` as soon as it is read, so a capture of any size needs little memory.
// Returns the number of messages. If the file is damaged part of the way through, prints the
// messages before the damage and returns the error. JSON output is still a complete list then.
Result<std::size_t> print_capture(const std::filesystem::path& capture, const PrintOptions& options,
                                  std::FILE* out);

}  // namespace hydrant::decoder

// The one table of numbers on the wire: message types, classes and C-Types.
#pragma once

#include <cstdint>

namespace hydrant::rsvp {

enum class CodePoints : std::uint8_t {
  wide,   // collides with nothing assigned, and has wide fields
  draft,  // Wang's own numbers and layouts
};

}  // namespace hydrant::rsvp

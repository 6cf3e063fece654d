// Describes an ERROR_SPEC in words.
#pragma once

#include <string>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::rsvp {

// Returns the error's cause, such as "bad strict node", without naming the node that reported it.
// For an error that has no name, it returns the numbers: "error 38, value 2".
std::string error_text(const ErrorSpec& error);

}  // namespace hydrant::rsvp

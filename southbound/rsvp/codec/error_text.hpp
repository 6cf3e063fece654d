// ERROR_SPECs in words.
#pragma once

#include <string>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::rsvp {

// The cause, without the node: "bad strict node", or "error 38, value 2" for one that has no name.
std::string error_text(const ErrorSpec& error);

}  // namespace hydrant::rsvp

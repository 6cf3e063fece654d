// The RSVP keys of the commands that speak it.
#pragma once

#include "cli/common/command.hpp"
#include "southbound/rsvp/session/key_file.hpp"

namespace hydrant::cli {

struct KeyOptions {
  std::optional<std::string> file;
  bool allow_unsigned = false;
};

void add_key_options(Command& command, KeyOptions& options);

// Beyond loopback, it is an error to give neither a file nor --unsigned.
Result<session::KeyFile> open_key_file(const KeyOptions& options, bool beyond_loopback);

}  // namespace hydrant::cli

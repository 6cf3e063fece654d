// The options that give RSVP keys to the agent, the lab and the router.
#pragma once

#include "cli/common/command.hpp"
#include "southbound/rsvp/session/key_file.hpp"

namespace hydrant::cli {

struct KeyOptions {
  std::optional<std::string> file;
  bool allow_unsigned = false;
};

void add_key_options(Command& command, KeyOptions& options);

// Opens the key file, or returns a `KeyFile` without keys if no file was named. A command that
// speaks RSVP beyond loopback must be given either --key-file or --unsigned.
Result<session::KeyFile> open_key_file(const KeyOptions& options, bool beyond_loopback);

}  // namespace hydrant::cli

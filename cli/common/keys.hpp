// The RSVP keys of the commands that speak it.
#pragma once

#include "cli/common/command.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::cli {

struct KeyOptions {
  std::optional<std::string> file;
  bool allow_unsigned = false;
};

void add_key_options(Command& command, KeyOptions& options);

// Follows the file, so that keys change without a restart.
class KeyFile {
 public:
  // Beyond loopback, it is an error to have neither a file nor --unsigned.
  static Result<KeyFile> open(const KeyOptions& options, bool beyond_loopback);

  // Null for a speaker that signs nothing.
  [[nodiscard]] const std::shared_ptr<const session::Keys>& keys() const { return keys_; }

  // Whether `keys` has changed. Call it on every turn: it looks at most once a second. A file that
  // has gone bad is logged, and the old keys stay.
  bool reload(session::Time now);

 private:
  Result<bool> read();

  std::optional<std::string> path_;
  std::shared_ptr<const session::Keys> keys_;
  std::optional<std::string> text_;
  std::string fault_;
  session::Time next_look_;
};

}  // namespace hydrant::cli

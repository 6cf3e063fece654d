// A file of RSVP keys, which is read again when it changes, so that keys change without a restart.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "southbound/rsvp/session/settings.hpp"
#include "support/error.hpp"

namespace hydrant::session {

// Holds the keys of one file. The owner calls `reload` regularly, and passes changed keys to
// Speaker::set_keys.
class KeyFile {
 public:
  // Makes a KeyFile with no file and no keys, for a speaker that signs nothing.
  KeyFile() = default;
  static Result<KeyFile> open(const std::string& path);

  // Returns null if there is no file.
  [[nodiscard]] const std::shared_ptr<const Keys>& keys() const { return keys_; }

  // Returns whether `keys` has changed. It is cheap to call often, as it reads the file at most
  // once a second. If the file has become invalid, that is logged and the old keys stay.
  bool reload(Time now);

 private:
  // Reads the file and parses its keys. Returns whether the file's text has changed.
  Result<bool> read();

  std::optional<std::string> path_;
  std::shared_ptr<const Keys> keys_;
  std::optional<std::string> text_;
  std::string last_error_;  // kept so that a repeated error is logged only once
  Time next_read_;
};

}  // namespace hydrant::session

#include "cli/common/keys.hpp"

#include <filesystem>

#include "cli/common/input.hpp"
#include "southbound/rsvp/session/keys.hpp"
#include "support/log.hpp"

namespace hydrant::cli {

void add_key_options(Command& command, KeyOptions& options) {
  command.option("--key-file", options.file,
                 "Sign RSVP with these keys, one a line: NUMBER hmac-sha-256 SECRET");
  command.flag("--unsigned", options.allow_unsigned, "Speak RSVP beyond loopback without a key");
}

Result<KeyFile> KeyFile::open(const KeyOptions& options, bool beyond_loopback) {
  if (options.file && options.allow_unsigned) {
    return fail(ErrorKind::invalid, "give --key-file or --unsigned, not both");
  }
  if (!options.file && beyond_loopback && !options.allow_unsigned) {
    return fail(ErrorKind::invalid,
                "beyond loopback, anyone who reaches this host could change its reservations: "
                "give --key-file, or --unsigned to accept that");
  }
  KeyFile file;
  if (!options.file) return file;
  file.path_ = options.file;
  if (const Result<bool> read = file.read(); !read) return pass_on(read);
  // A pipe can be read only once.
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(*file.path_, unknown)) file.path_.reset();
  return file;
}

bool KeyFile::reload(session::Time now) {
  if (!path_ || now < next_look_) return false;
  next_look_ = now + std::chrono::seconds(1);
  const Result<bool> changed = read();
  const std::string fault = changed ? "" : changed.error().message;
  if (!fault.empty() && fault != fault_) log::error("{}; the keys stay as they were", fault);
  fault_ = fault;
  if (changed != true) return false;
  log::info("read {} again, and now signs with key {}", *path_, keys_->signing().id);
  return true;
}

Result<bool> KeyFile::read() {
  const Result<std::string> text = read_file(*path_);
  if (!text) return pass_on(text);
  if (*text == text_) return false;
  const auto keys = session::Keys::parse(*text);
  if (!keys) return tl::unexpected(in_file(*path_, keys.error()));
  text_ = *text;
  keys_ = *keys;
  return true;
}

}  // namespace hydrant::cli

#include "southbound/rsvp/session/key_file.hpp"

#include <filesystem>

#include "southbound/rsvp/session/keys.hpp"
#include "support/files.hpp"
#include "support/log.hpp"

namespace hydrant::session {

Result<KeyFile> KeyFile::open(const std::string& path) {
  KeyFile file;
  file.path_ = path;
  if (const Result<bool> read = file.read(); !read) return pass_on(read);
  // A pipe can be read only once, so it is not watched.
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) file.path_.reset();
  return file;
}

bool KeyFile::reload(Time now) {
  if (!path_ || now < next_read_) return false;
  next_read_ = now + std::chrono::seconds(1);
  const Result<bool> changed = read();
  const std::string error = changed ? "" : changed.error().message;
  if (!error.empty() && error != last_error_) log::error("{}; the keys stay as they were", error);
  last_error_ = error;
  if (changed != true) return false;
  log::info("read {} again, and now signs with key {}", *path_, keys_->signing().id);
  return true;
}

Result<bool> KeyFile::read() {
  const Result<std::string> text = read_file(*path_);
  if (!text) return pass_on(text);
  if (*text == text_) return false;
  const auto keys = Keys::parse(*text);
  if (!keys) return tl::unexpected(in_file(*path_, keys.error()));
  text_ = *text;
  keys_ = *keys;
  return true;
}

}  // namespace hydrant::session

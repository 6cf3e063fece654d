#include "support/files.hpp"

#include <array>
#include <cstdlib>

#include <fcntl.h>

#include "support/descriptor.hpp"
#include "support/limits.hpp"

namespace hydrant {

std::string shown_path(const std::string& path) {
  return path == standard_input ? "standard input" : path;
}

Result<std::string> read_file(const std::string& path) {
  const auto unreadable = [&] {
    return fail(ErrorKind::invalid, "{}: cannot read it: {}", shown_path(path),
                system_error_text());
  };
  const Descriptor file(path == standard_input ? dup(STDIN_FILENO)
                                               : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) return unreadable();

  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  while (const ssize_t count = read(file.number(), chunk.data(), chunk.size())) {
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return unreadable();
    if (bytes.size() + static_cast<std::size_t>(count) > limits::input_bytes) {
      return fail(ErrorKind::too_large, "{}: the file is past the limit of {} MiB",
                  shown_path(path), limits::input_bytes >> 20);
    }
    bytes.append(chunk.data(), static_cast<std::size_t>(count));
  }
  return bytes;
}

Error in_file(const std::string& path, Error error) {
  error.message.insert(0, shown_path(path) + ": ");
  return error;
}

Result<> replace_file(const std::filesystem::path& path, std::string_view bytes) {
  if (std::filesystem::exists(path) && !std::filesystem::is_regular_file(path)) {
    return fail(ErrorKind::invalid, "cannot write {}: it is not an ordinary file", path.string());
  }
  std::string temporary = path.string() + ".XXXXXX";
  const Descriptor file(mkstemp(temporary.data()));
  for (ssize_t written = 0; file.is_open() && written >= 0 && !bytes.empty();) {
    written = write(file.number(), bytes.data(), bytes.size());
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  if (file.is_open() && bytes.empty() && fsync(file.number()) == 0 &&
      rename(temporary.c_str(), path.c_str()) == 0) {
    // Sync the folder too, or a crash could undo the rename. Not every file system supports this,
    // so a failure is ignored.
    const Descriptor folder(open(std::filesystem::absolute(path).parent_path().c_str(), O_RDONLY));
    fsync(folder.number());
    return {};
  }
  const std::string cause = system_error_text();
  if (file.is_open()) unlink(temporary.c_str());
  return fail(ErrorKind::failed, "cannot write {}: {}", path.string(), cause);
}

}  // namespace hydrant

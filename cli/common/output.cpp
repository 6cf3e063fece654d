#include "cli/common/output.hpp"

#include <fstream>

#include "support/descriptor.hpp"

namespace hydrant::cli {
namespace {

Result<> cannot_write(ErrorKind kind, const std::string& path) {
  return fail(kind, "{}: cannot be written: {}", path, system_error_text());
}

}  // namespace

Result<> check_writable(const std::string& path) {
  const std::ofstream file(path, std::ios::app);
  if (!file) return cannot_write(ErrorKind::invalid, path);
  return {};
}

Result<> write_file(const std::string& path, std::string_view bytes) {
  std::ofstream file(path);
  file << bytes << std::flush;
  if (!file) return cannot_write(ErrorKind::failed, path);
  return {};
}

}  // namespace hydrant::cli

#include "tests/support/paths.hpp"

#include <cstdlib>

namespace hydrant::test {

std::filesystem::path project_file(const std::filesystem::path& relative) {
  return SOURCE_FOLDER / relative;
}

std::optional<std::filesystem::path> shared_file(const std::filesystem::path& relative) {
  const char* folder = std::getenv("HYDRANT_SHARED");
  const auto path = (folder != nullptr ? folder : project_file("../shared")) / relative;
  if (!std::filesystem::exists(path)) return std::nullopt;
  return path;
}

}  // namespace hydrant::test

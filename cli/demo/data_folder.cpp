#include "cli/demo/data_folder.hpp"

#include <cstdlib>

namespace hydrant::cli {

namespace fs = std::filesystem;

DataFolder::DataFolder(const std::optional<std::string>& named) : is_temporary_(!named) {
  std::string path = named.value_or(fs::temp_directory_path() / "hydrant-demo-XXXXXX");
  if (is_temporary_ && mkdtemp(path.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), path);
  }
  path_ = fs::absolute(path);
  fs::create_directories(path_);
}

DataFolder::~DataFolder() {
  std::error_code ignored;
  if (is_temporary_) fs::remove_all(path_, ignored);
}

}  // namespace hydrant::cli

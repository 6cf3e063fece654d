// The folder in which the demo keeps its topology, token and database.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace hydrant::cli {

// Creates the demo's folder, and throws if that fails. A folder that the user named is kept
// afterwards. If the user named none, the folder is temporary, and the destructor removes it.
class DataFolder {
 public:
  explicit DataFolder(const std::optional<std::string>& named);
  DataFolder(const DataFolder&) = delete;
  ~DataFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  bool is_temporary_;
  std::filesystem::path path_;
};

}  // namespace hydrant::cli

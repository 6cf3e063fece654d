// The folder in which the demo keeps its topology, token and database.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace hydrant::cli {

// Creates the folder that the user named, and leaves it in place. If the user named none, it
// creates a temporary folder, and removes that when it is destroyed. It throws if it cannot create
// the folder.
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

// A PostgreSQL server of the controller's own, in its data folder, on a Unix socket alone.
#pragma once

#include <filesystem>
#include <optional>

#include "support/child_process.hpp"
#include "support/descriptor.hpp"

namespace hydrant {

class PrivateCluster {
 public:
  // Makes the cluster if the folder has none, and starts it. It stops when this object goes, or
  // when the calling thread ends in any way. The error is `conflict` if another process has it.
  static Result<PrivateCluster> start(const std::filesystem::path& data_folder);

  // Joins the cluster of a controller that is running.
  static Result<PrivateCluster> visit(const std::filesystem::path& data_folder);

  static bool exists_in(const std::filesystem::path& data_folder);

  // For libpq, in this process alone.
  [[nodiscard]] std::string address() const;

  // Starts the server again if it has died. For the thread that called `start`.
  Result<> revive();

 private:
  PrivateCluster() = default;

  Result<> open_folder(const std::filesystem::path& data_folder);
  Result<> initialise();
  Result<> launch();
  void stop_previous_server() const;
  Result<ChildProcess> run(const std::string& program, const std::vector<std::string>& arguments);
  [[nodiscard]] Error failure(const std::string& what) const;
  [[nodiscard]] std::string short_path() const;

  std::filesystem::path path_;
  std::optional<ChildProcess::Account> account_;
  Descriptor lock_;
  Descriptor folder_;
  std::optional<ChildProcess> server_;
};

}  // namespace hydrant

// Runs a PostgreSQL server for a controller that has not been given a database.
#pragma once

#include <filesystem>
#include <optional>

#include "support/child_process.hpp"
#include "support/descriptor.hpp"

namespace hydrant {

// A PostgreSQL cluster in the controller's data folder, whose server runs as a child process. The
// server listens only on a Unix socket in that folder, so the folder's permissions control access.
class PrivateCluster {
 public:
  // Creates the cluster if the folder has none, and starts its server. The server stops when this
  // object is destroyed, or when the calling thread ends in any way. Fails with `conflict` if
  // another process is using the folder.
  static Result<PrivateCluster> start(const std::filesystem::path& data_folder);

  // Gives access to a cluster that another process is running, without starting or stopping it.
  static Result<PrivateCluster> open_running(const std::filesystem::path& data_folder);

  static bool exists_in(const std::filesystem::path& data_folder);

  // Returns a connection string for libpq, which is valid only in this process.
  [[nodiscard]] std::string address() const;

  // Starts the server again if it has died. Call it from the thread that called `start`.
  Result<> restart_if_stopped();

 private:
  PrivateCluster() = default;

  Result<> open_folder(const std::filesystem::path& data_folder);
  Result<> initialise();
  Result<> launch();
  void stop_previous_server() const;
  Result<ChildProcess> run(const std::string& program, const std::vector<std::string>& arguments);
  [[nodiscard]] Error failure(const std::string& what) const;
  [[nodiscard]] std::string short_path() const;

  std::filesystem::path path_;                    // the cluster's folder, inside the data folder
  std::optional<ChildProcess::Account> account_;  // the server's user, if this process is root
  Descriptor lock_;                               // holds the lock on the data folder
  Descriptor folder_;                             // `path_`, kept open for `short_path`
  std::optional<ChildProcess> server_;
};

}  // namespace hydrant

// Opens the database in which a controller keeps its state: an external one, or a private
// PostgreSQL cluster in the data folder.
#pragma once

#include <optional>
#include <string>

#include "cli/common/command.hpp"
#include "cli/common/token.hpp"
#include "controller/store/private_cluster.hpp"

namespace hydrant::cli {

struct StorageInput {
  std::string data = default_data_folder;
  std::optional<std::string> database;
};

void add_storage_options(Command& command, StorageInput& input);

struct Storage {
  std::optional<PrivateCluster> cluster;  // empty for an external database
  std::string address;                    // the connection string

  static Storage in(PrivateCluster cluster);
};

// Unless --database was given, creates the data folder and starts the private cluster.
Result<Storage> open_storage(const StorageInput& input);

}  // namespace hydrant::cli

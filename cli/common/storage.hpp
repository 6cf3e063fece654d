// Where a controller keeps its state: an outside database, or a private cluster in its data folder.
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
  std::optional<PrivateCluster> cluster;
  std::string address;

  static Storage in(PrivateCluster cluster);
};

// Makes the data folder, and starts the private cluster if there is to be one.
Result<Storage> open_storage(const StorageInput& input);

}  // namespace hydrant::cli

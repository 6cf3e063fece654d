#include "cli/common/storage.hpp"

namespace hydrant::cli {

void add_storage_options(Command& command, StorageInput& input) {
  command.option("--data", input.data, "The folder for the admin token and the private database");
  command.option("--database", input.database,
                 "A PostgreSQL URL, to use in place of a private database");
}

Storage Storage::in(PrivateCluster cluster) {
  std::string address = cluster.address();
  return {std::move(cluster), std::move(address)};
}

Result<Storage> open_storage(const StorageInput& input) {
  if (input.database) return Storage{.address = *input.database};
  std::error_code error;
  std::filesystem::create_directories(input.data, error);
  if (error) {
    return fail(ErrorKind::failed, "cannot make the data folder {}: {}", input.data,
                error.message());
  }
  return PrivateCluster::start(input.data).map(Storage::in);
}

}  // namespace hydrant::cli

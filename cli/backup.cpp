// hydrant backup saves a controller's stored state to one file, and hydrant restore loads it again.
#include "controller/store/backup.hpp"

#include <fstream>

#include "cli/common/input.hpp"
#include "cli/common/storage.hpp"
#include "controller/store/postgres_store.hpp"
#include "support/files.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {
  std::string file;
  StorageInput storage;
  bool force = false;
};

// Opens the database. If a running controller is using the private cluster, this connects to the
// cluster without disturbing it.
Result<Storage> open_or_attach(const StorageInput& input) {
  if (!input.database && !PrivateCluster::exists_in(input.data)) {
    return fail(ErrorKind::invalid, "there is no database in {}: give --data or --database",
                input.data);
  }
  Result<Storage> storage = open_storage(input);
  if (storage || storage.error().kind != ErrorKind::conflict) return storage;
  return PrivateCluster::open_running(input.data).map(Storage::in);
}

std::string contents_of(const ChangeSet& everything) {
  return fmt::format("{} VPNs, {} links and {} events", everything.vpns.size(),
                     everything.backbone->topology->links().size(), everything.events.size());
}

// Returns whether the database holds no topology, VPNs or tokens. The user has then most likely
// named the wrong database, and its backup could overwrite a good one.
bool is_unused(const ChangeSet& everything) {
  return everything.backbone->topology->nodes().empty() && everything.vpns.empty() &&
         everything.tokens->empty();
}

Result<Exit> back_up(const Arguments& arguments) {
  const Result<Storage> storage = open_or_attach(arguments.storage);
  if (!storage) return pass_on(storage);
  const Result<ChangeSet> everything = read_snapshot(storage->address);
  if (!everything) return pass_on(everything);
  if (is_unused(*everything)) {
    return fail(ErrorKind::failed, "the database has no topology, VPNs or tokens to back up");
  }
  return replace_file(arguments.file, backup_of(*everything)).map([&] {
    fmt::print("backed up {}\n", contents_of(*everything));
    return Exit::done;
  });
}

Result<ChangeSet> load_backup(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) return fail(ErrorKind::invalid, "{}: cannot be read: {}", path, system_error_text());
  return read_backup(file).map_error([&](const Error& error) { return in_file(path, error); });
}

Result<Exit> restore(const Arguments& arguments) {
  const Result<ChangeSet> everything = load_backup(arguments.file);
  if (!everything) return pass_on(everything);
  const Result<Storage> storage = open_storage(arguments.storage);
  if (!storage) return pass_on(storage);

  PostgresStore store({storage->address, "a restore"});
  const Result<ChangeSet> present = store.read();
  if (!present) return pass_on(present);
  if (!present->vpns.empty() && !arguments.force) {
    return fail(ErrorKind::conflict, "the database has {}; --force replaces them",
                contents_of(*present));
  }
  const Result<Leadership> leadership = store.claim();
  if (!leadership) return pass_on(leadership);
  if (!leadership->term) {
    return fail(ErrorKind::conflict, "the controller at {} is using the database: stop it first",
                leadership->leader);
  }
  return store.write(*everything, *leadership->term).map([&] {
    fmt::print("restored {}\n", contents_of(*everything));
    return Exit::done;
  });
}

void declare_backup(Command command) {
  Arguments& arguments = command.runs(back_up);
  command.required("FILE", arguments.file, "The backup to write");
  add_storage_options(command, arguments.storage);
  command.example("hydrant backup today.hydrant --data hydrant-data");
}

const Subcommand backup_command("backup", "Copy a controller's state to a file", declare_backup);

const Subcommand restore_command("restore", "Fill a database from a backup", [](Command command) {
  Arguments& arguments = command.runs(restore);
  command.required("FILE", arguments.file, "The backup to read");
  add_storage_options(command, arguments.storage);
  command.flag("--force", arguments.force, "Replace the VPNs that the database has");
  command.example("hydrant restore today.hydrant --database postgresql://db.example/hydrant");
});

}  // namespace
}  // namespace hydrant::cli

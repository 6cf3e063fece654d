// Checks the schema's version, and brings it up to date.
#include "controller/store/tables.hpp"
#include "support/embedded.hpp"

namespace hydrant::tables {

// The files of schema/migrations, in the order of their numbers.
std::span<const EmbeddedFile> migration_files();

namespace {

constexpr const char* select_version = "SELECT coalesce(max(version), 0) FROM migrations";

Result<> check_version(std::size_t version) {
  const std::size_t known = migration_files().size();
  if (version <= known) return {};
  return fail(ErrorKind::failed,
              "the database has schema version {}, and this program knows only up to {}: run a "
              "newer hydrant",
              version, known);
}

}  // namespace

Result<> migrate(Database& database) {
  const std::span<const EmbeddedFile> migrations = migration_files();
  std::size_t version = 0;
  database.transact([&](Database::Transaction& transaction) {
    transaction.run(
        "SELECT pg_advisory_xact_lock(hashtext('hydrant migrations'), hashtext(current_schema));"
        "CREATE TABLE IF NOT EXISTS migrations ("
        "  version integer PRIMARY KEY, at timestamptz NOT NULL DEFAULT now())");
    version = std::stoul(transaction.query(select_version)[0][0]);
    while (version < migrations.size()) {
      transaction.run(std::string(migrations[version].bytes));
      ++version;
      transaction.query("INSERT INTO migrations (version) VALUES ($1)", {std::to_string(version)});
    }
  });
  return check_version(version);
}

Result<> check_readable(Database& database) {
  const Database::Row row = database.query(
      "SELECT current_database(), to_regclass('migrations') IS NOT NULL AND "
      "to_regclass('controller') IS NOT NULL")[0];
  if (row[1] != "t") {
    return fail(ErrorKind::failed, "the database '{}' has no tables of Hydrant's", row[0]);
  }
  return check_version(std::stoul(database.query(select_version)[0][0]));
}

}  // namespace hydrant::tables

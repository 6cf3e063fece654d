#include "controller/store/tables.hpp"
#include "support/embedded.hpp"

namespace hydrant::tables {

// The files of schema/migrations, in the order of their numbers.
std::span<const EmbeddedFile> migration_files();

Result<> migrate(Database& database) {
  const std::span<const EmbeddedFile> migrations = migration_files();
  std::size_t version = 0;
  database.transact([&](Database::Transaction& transaction) {
    transaction.run(
        "SELECT pg_advisory_xact_lock(hashtext('hydrant migrations'), hashtext(current_schema));"
        "CREATE TABLE IF NOT EXISTS migrations ("
        "  version integer PRIMARY KEY, at timestamptz NOT NULL DEFAULT now())");
    version =
        std::stoul(transaction.query("SELECT coalesce(max(version), 0) FROM migrations")[0][0]);
    while (version < migrations.size()) {
      transaction.run(std::string(migrations[version].bytes));
      transaction.query("INSERT INTO migrations (version) VALUES ($1)",
                        {std::to_string(++version)});
    }
  });
  if (version > migrations.size()) {
    return fail(ErrorKind::failed,
                "the database has schema version {}, and this program knows only up to {}: run a "
                "newer hydrant",
                version, migrations.size());
  }
  return {};
}

}  // namespace hydrant::tables

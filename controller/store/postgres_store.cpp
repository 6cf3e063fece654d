#include "controller/store/postgres_store.hpp"

#include "schema/convert.hpp"

namespace hydrant {
namespace {

// A commit must have reached the disk, whatever the server's default; a stricter default stands.
constexpr const char* session_settings = R"(
  SET bytea_output = hex;
  SET jit = off;
  SELECT set_config(name, 'on', false) FROM pg_settings
  WHERE name = 'synchronous_commit' AND setting = 'off')";

// Ending a session frees its lock. Servers before version 14 lack the first of these settings.
constexpr const char* silence_limits = R"(
  SELECT set_config(name, '3s', false) FROM pg_settings
  WHERE name IN ('idle_session_timeout', 'idle_in_transaction_session_timeout'))";

// For the transactions that have much to encode or decode between their statements.
constexpr const char* long_transaction = "SET LOCAL idle_in_transaction_session_timeout = '60s'";

}  // namespace

Result<Leadership> PostgresStore::claim() {
  Leadership leadership;
  const Result<> done = transact([&](Database::Transaction& transaction) {
    if (!term_ && transaction.query("SELECT pg_try_advisory_lock(hashtext('hydrant leader'), "
                                    "hashtext(current_schema))")[0][0] == "t") {
      const auto row = transaction.query(
          "UPDATE controller SET epoch = epoch + 1, leader = $1 RETURNING identity, epoch",
          {settings_.leader})[0];
      term_ = {std::stoull(row[0]), std::stoull(row[1])};
    }
    leadership = {term_, transaction.query("SELECT leader FROM controller")[0][0]};
  });
  return done.map([&] { return leadership; });
}

Result<Changes> PostgresStore::read() {
  Changes changes;
  const Result<> done = transact([&](Database::Transaction& transaction) {
    transaction.run(long_transaction);
    changes = tables::read(transaction, cursor_);
  });
  return done.map([&] { return std::move(changes); });
}

Result<> PostgresStore::write(const Changes& changes, Term term) {
  if (term != term_) return fail(ErrorKind::unavailable, "this controller has lost the lead");
  cursor_ = {};
  return transact([&](Database::Transaction& transaction) {
    if (changes.backbone) transaction.run(long_transaction);
    tables::write(transaction, changes, term.epoch);
  });
}

Result<> PostgresStore::connect() {
  if (!Database::is_address(settings_.address)) {
    return fail(ErrorKind::invalid,
                "the database's address is not like postgresql://USER@HOST:PORT/NAME");
  }
  auto database = std::make_unique<Database>(settings_.address);
  database->transact([](Database::Transaction& setup) { setup.run(session_settings); });
  if (auto migrated = tables::migrate(*database); !migrated) return migrated;
  if (settings_.is_shared) {
    database->transact([](Database::Transaction& setup) { setup.run(silence_limits); });
  }
  database_ = std::move(database);
  return {};
}

Result<> PostgresStore::transact(const std::function<void(Database::Transaction&)>& work) {
  Result<> outcome;
  try {
    if (!database_) outcome = connect();
    if (outcome) database_->transact(work);
  } catch (const DatabaseError& error) {
    outcome = fail(ErrorKind::unavailable, "cannot use the database: {}", error.what());
  } catch (const v1::BadMessage& error) {
    outcome = fail(ErrorKind::failed, "cannot read a row of the database: {}", error.what());
  }
  if (!outcome) {
    database_.reset();
    term_.reset();
    cursor_ = {};
  }
  return outcome;
}

}  // namespace hydrant

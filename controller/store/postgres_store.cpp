#include "controller/store/postgres_store.hpp"

#include "controller/model/protobuf/convert.hpp"

namespace hydrant {
namespace {

// A commit must reach the disks of the server and of any synchronous replica. The session therefore
// sets synchronous_commit itself, so that the server's default does not matter. It keeps
// 'remote_apply', the only value that is stricter than 'on'. It also asks for warnings, because the
// server uses a warning to say that a commit may not have reached a replica.
constexpr const char* session_settings = R"(
  SET jit = off;
  SET client_min_messages = warning;
  SELECT set_config(name, CASE setting WHEN 'remote_apply' THEN setting ELSE 'on' END, false)
  FROM pg_settings WHERE name = 'synchronous_commit')";

// Makes the server close the connection of a leader that has hung or vanished, which releases the
// leader's lock. Servers before version 14 lack idle_session_timeout, so the statement changes only
// the settings that pg_settings lists.
constexpr const char* idle_timeouts = R"(
  SELECT set_config(name, '3s', false) FROM pg_settings
  WHERE name IN ('idle_session_timeout', 'idle_in_transaction_session_timeout',
                 'tcp_user_timeout'))";

constexpr const char* try_lock =
    "SELECT pg_try_advisory_lock(hashtext('hydrant leader'), hashtext(current_schema))";

// Agents refuse an epoch that is lower than one they have seen. The epoch is derived from the
// clock, so that it rises even after the database has been restored to an earlier state.
constexpr const char* open_term = R"(
  UPDATE controller SET leader = $1,
    epoch = greatest(epoch + 1, (extract(epoch FROM clock_timestamp()) * 1000)::bigint)
  RETURNING identity, epoch)";

// Accepts only the encodings that can store any name. In any other encoding, one customer's name
// could make a write fail, and a failed write costs the controller its lead.
Result<> check_encoding(Database& database) {
  const std::string encoding = database.query("SELECT current_setting('server_encoding')")[0][0];
  if (encoding == "UTF8" || encoding == "SQL_ASCII") return {};
  return fail(ErrorKind::failed,
              "the database's encoding is {}, which cannot hold every name: create it as UTF8",
              encoding);
}

Result<> with_errors_as_results(const std::function<Result<>()>& work) {
  try {
    return work();
  } catch (const v1::BadMessage& error) {
    return fail(ErrorKind::failed, "cannot read a row of the database: {}", error.what());
  } catch (const std::exception& error) {
    // Every exception is caught. One write may carry several commits, and if an exception escaped,
    // their threads would wait for ever for its result.
    return fail(ErrorKind::unavailable, "cannot use the database: {}", error.what());
  }
}

// Opens a read-only connection. It tries the primary first, because a replica may be behind.
std::unique_ptr<Database> open_read_only(const std::string& address) {
  std::unique_ptr<Database> database;
  try {
    database = std::make_unique<Database>(address, Database::Server::primary);
  } catch (const DatabaseError&) {
    database = std::make_unique<Database>(address, Database::Server::any);
  }
  database->query("SET default_transaction_read_only = on");
  return database;
}

}  // namespace

Result<ChangeSet> read_snapshot(const std::string& address) {
  ChangeSet everything;
  const Result<> done = with_errors_as_results([&]() -> Result<> {
    if (auto checked = Database::check_address(address); !checked) return checked;
    const std::unique_ptr<Database> database = open_read_only(address);
    if (auto checked = tables::check_readable(*database); !checked) return checked;
    tables::Cursor from_start;
    everything = tables::read(*database, from_start);
    return {};
  });
  return done.map([&] { return std::move(everything); });
}

Result<Leadership> PostgresStore::claim() {
  Leadership leadership;
  const Result<> done = with_database([&](Database& database) {
    if (!term_ && database.query(try_lock)[0][0] == "t") {
      tables::check_writable(database);
      const auto row = database.query(open_term, {settings_.leader})[0];
      term_ = {std::stoull(row[0]), std::stoull(row[1])};
    }
    leadership = {term_, database.query("SELECT leader FROM controller")[0][0]};
  });
  return done.map([&] { return leadership; });
}

Result<ChangeSet> PostgresStore::read() {
  ChangeSet changes;
  const Result<> done =
      with_database([&](Database& database) { changes = tables::read(database, cursor_); });
  return done.map([&] { return std::move(changes); });
}

Result<> PostgresStore::write(const ChangeSet& changes, Term term) {
  if (term != term_) return fail(ErrorKind::unavailable, "this controller has lost the lead");
  cursor_ = {};
  return with_database([&](Database& database) { tables::write(database, changes, term.epoch); });
}

Result<> PostgresStore::connect() {
  if (auto checked = Database::check_address(settings_.address); !checked) return checked;
  auto database = std::make_unique<Database>(settings_.address, Database::Server::primary);
  database->transact([](Database::Transaction& setup) { setup.run(session_settings); });
  if (auto checked = check_encoding(*database); !checked) return checked;
  if (auto migrated = tables::migrate(*database); !migrated) return migrated;
  if (settings_.is_shared) {
    database->transact([](Database::Transaction& setup) { setup.run(idle_timeouts); });
  }
  database_ = std::move(database);
  return {};
}

Result<> PostgresStore::with_database(const std::function<void(Database&)>& work) {
  Result<> outcome = with_errors_as_results([&]() -> Result<> {
    if (!database_) {
      if (Result<> connected = connect(); !connected) return connected;
    }
    work(*database_);
    return {};
  });
  if (!outcome) {
    database_.reset();
    term_.reset();
    cursor_ = {};
  }
  return outcome;
}

}  // namespace hydrant

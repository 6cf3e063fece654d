// The store that keeps the controller's state in PostgreSQL.
#pragma once

#include "controller/store/store.hpp"
#include "controller/store/tables.hpp"

namespace hydrant {

// Returns the full state in a database, as of one moment. It writes nothing, so it also works on a
// replica, or with a read-only role.
Result<ChangeSet> read_snapshot(const std::string& address);

// Several controllers may share one database. The one whose connection holds an advisory lock is
// the leader. Each new leader raises the epoch in the table `controller`, and every write checks
// that epoch, so a former leader's late write fails.
class PostgresStore : public Store {
 public:
  struct Settings {
    std::string address;  // the database's URL, or libpq's keywords
    std::string leader;   // this controller's address, to which standbys refer clients
    // Whether other controllers may be waiting for the lead. If so, the server is told to close
    // this controller's connection when it falls idle, which releases the leader's lock.
    bool is_shared = false;
  };

  // The store connects on first use, and again after each failure.
  explicit PostgresStore(Settings settings) : settings_(std::move(settings)) {}

  // Renews the lead, or tries to take it. Before it starts a term it makes a trial write, and it
  // fails if the database cannot be written to.
  Result<Leadership> claim() override;
  Result<ChangeSet> read() override;
  Result<> write(const ChangeSet& changes, Term term) override;

 private:
  Result<> connect();
  // Connects if necessary, and runs `work`. Any failure closes the connection, which ends this
  // controller's term as leader.
  Result<> with_database(const std::function<void(Database&)>& work);

  Settings settings_;
  std::unique_ptr<Database> database_;
  std::optional<Term> term_;  // set while this connection holds the leader's lock
  tables::Cursor cursor_;
};

}  // namespace hydrant

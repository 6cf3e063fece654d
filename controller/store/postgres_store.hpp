// The store in PostgreSQL. An advisory lock picks the leader, and an epoch fences the ones before.
#pragma once

#include "controller/store/store.hpp"
#include "controller/store/tables.hpp"

namespace hydrant {

// All that a database holds, as of one moment. It writes nothing, so a replica will do, and so will
// a role that may only read.
Result<ChangeSet> read_snapshot(const std::string& address);

class PostgresStore : public Store {
 public:
  struct Settings {
    std::string address;  // of the database
    std::string leader;   // where this controller serves, for the others to pass on
    // Other controllers may be waiting, so the server takes the lead from one that falls silent.
    bool is_shared = false;
  };

  // It connects at the first call, and again after each failure.
  explicit PostgresStore(Settings settings) : settings_(std::move(settings)) {}

  // It opens no term while the database cannot be written to.
  Result<Leadership> claim() override;
  Result<ChangeSet> read() override;
  Result<> write(const ChangeSet& changes, Term term) override;

 private:
  Result<> connect();
  // Any failure ends the session, and with it the term.
  Result<> with_database(const std::function<void(Database&)>& work);

  Settings settings_;
  std::unique_ptr<Database> database_;
  std::optional<Term> term_;
  tables::Cursor cursor_;
};

}  // namespace hydrant

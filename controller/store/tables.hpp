// The SQL that reads and writes the tables of schema/migrations.
#pragma once

#include <set>

#include "controller/store/change_set.hpp"
#include "controller/store/database.hpp"

namespace hydrant::tables {

// Brings the tables up to this program's version, unless they are already past it.
Result<> migrate(Database& database);
// Fails if the tables are not there, or are past this program's version. It changes nothing.
Result<> check_readable(Database& database);

// How far a reader has come.
struct Cursor {
  std::string revision;  // empty before the first read
  std::string backbone_revision;
  TopologyPtr topology;
  std::set<VpnId> vpns;
  EventId last_event;
};

// Throws v1::BadMessage for a damaged row.
ChangeSet read(Database& database, Cursor& cursor);

// In one transaction. Throws if the epoch has passed.
void write(Database& database, const ChangeSet& changes, std::uint64_t epoch);
// Tries a write and rolls it back. Throws if it fails, as it does on a full disk.
void check_writable(Database& database);

// For the transactions that have much to encode or decode between their statements.
inline constexpr const char* long_transaction =
    "SET LOCAL idle_in_transaction_session_timeout = '60s'";

}  // namespace hydrant::tables

// The SQL that reads and writes the tables of schema/migrations.
#pragma once

#include <set>

#include "controller/store/change_set.hpp"
#include "controller/store/database.hpp"

namespace hydrant::tables {

// Applies the migrations that the database lacks. Fails if its schema is newer than this program's.
Result<> migrate(Database& database);
// Fails if the tables are missing, or are newer than this program. It changes nothing.
Result<> check_readable(Database& database);

// What a reader has seen so far, so that the next `read` can return only the changes.
struct Cursor {
  std::string revision;           // rises with each write; empty before the first read
  std::string backbone_revision;  // the revision at which the backbone was last replaced
  TopologyPtr topology;
  std::set<VpnId> vpns;  // the VPNs that have been read, from which deletions are detected
  EventId last_event;
};

// Returns the changes since `cursor`, and advances it. On the first read, and after the backbone
// has been replaced, it returns the full state. Throws v1::BadMessage if a row is damaged.
ChangeSet read(Database& database, Cursor& cursor);

// Writes the changes in one transaction. Throws if `epoch` is not the database's current epoch,
// which means that another controller has taken the lead.
void write(Database& database, const ChangeSet& changes, std::uint64_t epoch);
// Makes a trial write and rolls it back. Throws if the write fails, as it does on a full disk.
void check_writable(Database& database);

// Extends the idle timeout, for a transaction that pauses between statements to encode or decode a
// lot of data.
inline constexpr const char* long_transaction =
    "SET LOCAL idle_in_transaction_session_timeout = '60s'";

}  // namespace hydrant::tables

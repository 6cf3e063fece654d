// The SQL that reads and writes the tables of schema/migrations.
#pragma once

#include <set>

#include "controller/store/changes.hpp"
#include "controller/store/database.hpp"

namespace hydrant::tables {

// Brings the tables up to this program's version, unless they are already past it.
Result<> migrate(Database& database);

// How far a reader has come.
struct Cursor {
  std::string revision;  // empty before the first read
  std::string backbone_revision;
  TopologyPtr topology;
  std::set<VpnId> vpns;
  EventId last_event;
};

// Must be the first thing in its transaction. Throws v1::BadMessage for a damaged row.
Changes read(Database::Transaction& transaction, Cursor& cursor);

// Throws if the epoch has passed.
void write(Database::Transaction& transaction, const Changes& changes, std::uint64_t epoch);

}  // namespace hydrant::tables

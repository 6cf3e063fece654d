// Writes and reads backup files. A file has one line with the format's version and a SHA-256
// checksum, followed by a `Backup` message of schema/stored.proto.
#pragma once

#include <istream>
#include <string>

#include "controller/store/change_set.hpp"

namespace hydrant {

// Returns the contents of a backup file. `everything` must hold the whole stored state.
std::string backup_of(const ChangeSet& everything);
Result<ChangeSet> read_backup(std::istream& file);

}  // namespace hydrant

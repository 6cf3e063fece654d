// The backup file: a line that names the format and gives a SHA-256, then a `Backup` message.
#pragma once

#include <istream>
#include <string>

#include "controller/store/change_set.hpp"

namespace hydrant {

std::string backup_of(const ChangeSet& everything);
Result<ChangeSet> read_backup(std::istream& file);

}  // namespace hydrant

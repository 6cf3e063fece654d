// Generates the man page from what the subcommands declare, so that it always matches them.
#pragma once

#include <string>

namespace hydrant::cli {

// Returns hydrant(1) in roff.
std::string man_page();

}  // namespace hydrant::cli

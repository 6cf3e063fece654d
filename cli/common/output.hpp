// A file that a subcommand writes once its work is done.
#pragma once

#include <string>
#include <string_view>

#include "support/error.hpp"

namespace hydrant::cli {

// Finds a bad path out before the long part, and leaves an earlier file's content alone.
Result<> check_writable(const std::string& path);
Result<> write_file(const std::string& path, std::string_view bytes);

}  // namespace hydrant::cli

// Writes the output file of a subcommand.
#pragma once

#include <string>
#include <string_view>

#include "support/error.hpp"

namespace hydrant::cli {

// Checks that the file can be written, so that a bad path fails before lengthy work begins. It
// creates a missing file, and leaves the content of an existing file alone.
Result<> check_writable(const std::string& path);
Result<> write_file(const std::string& path, std::string_view bytes);

}  // namespace hydrant::cli

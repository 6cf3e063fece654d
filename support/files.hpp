// Reads and writes whole files.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace hydrant {

// The path that stands for standard input.
inline constexpr std::string_view standard_input = "-";

// Returns the path as messages show it, with "standard input" in place of "-".
std::string shown_path(const std::string& path);

// Returns the bytes of a file or of standard input. Refuses more than limits::input_bytes.
Result<std::string> read_file(const std::string& path);

// Puts the file's name in front of an error that was found in its content.
Error in_file(const std::string& path, Error error);

// Writes a file atomically, so that a crash leaves either the old contents or the new contents in
// full. Only the file's owner may read the new file.
Result<> replace_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace hydrant

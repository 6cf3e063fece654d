// Writing a file so that a crash leaves the old one or the new one, and never a part.
#pragma once

#include <filesystem>
#include <string_view>

#include "controller/model/error.hpp"

namespace hydrant {

// Only its owner may read the new file.
Result<> replace_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace hydrant

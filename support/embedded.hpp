// Files that the build puts inside the program: see cmake/embed.cmake.
#pragma once

#include <span>
#include <string_view>

namespace hydrant {

struct EmbeddedFile {
  std::string_view path;  // relative to the folder that was embedded
  std::string_view bytes;
};

}  // namespace hydrant

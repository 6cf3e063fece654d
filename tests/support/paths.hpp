// Where tests and benchmarks find files.
#pragma once

#include <filesystem>
#include <optional>

namespace hydrant::test {

// A file of the project, such as "examples/backbone.json".
std::filesystem::path project_file(const std::filesystem::path& relative);

// A public data set, such as "data/topologies/zoo", which the project may not redistribute. They
// are looked for in $HYDRANT_SHARED, else in a folder `shared` beside the checkout. A test that
// finds nothing skips.
std::optional<std::filesystem::path> shared_file(const std::filesystem::path& relative);

}  // namespace hydrant::test

// Fuzzes the reader of REPETITA's graphs.
#include "tests/fuzz/formats/properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return hydrant::fuzz::check_topology("NODES ", data, size);
}

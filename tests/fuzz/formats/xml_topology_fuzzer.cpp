// Fuzzes the readers of GraphML and SNDlib's XML.
#include "tests/fuzz/formats/properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return hydrant::fuzz::check_topology("<", data, size);
}

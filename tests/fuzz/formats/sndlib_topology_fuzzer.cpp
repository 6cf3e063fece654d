// Fuzzes the reader of SNDlib's native text.
#include "tests/fuzz/formats/properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return hydrant::fuzz::check_topology("?SNDlib", data, size);
}

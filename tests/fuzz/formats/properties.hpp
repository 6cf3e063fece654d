// The properties that the fuzzers check for every input, in addition to not crashing.
#pragma once

#include <cstdint>
#include <string_view>

#include "controller/formats/json_writer.hpp"
#include "controller/formats/text/text.hpp"
#include "controller/formats/topology/topology_reader.hpp"
#include "tests/fuzz/require.hpp"

namespace hydrant::fuzz {

inline std::string_view bytes_of(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

// Messages go into JSON responses and logs, so each must be one line of valid UTF-8.
inline void check_message(std::string_view message) {
  require(formats::is_utf8(message), "a message is UTF-8");
  require(message.find_first_of(std::string_view("\n\x1b\0", 3)) == std::string_view::npos,
          "a message is one plain line");
}

// Checks a reader's error or notes, and returns whether the reader accepted its input.
template <typename File>
bool check_outcome(const Result<File>& file) {
  if (!file) {
    check_message(file.error().message);
    return false;
  }
  for (const std::string& note : file->notes) check_message(note);
  return true;
}

// Reads a topology, and checks that it survives a round trip through Hydrant's JSON. The format is
// detected from the start of the text, so `prefix` keeps the fuzzer inside one format.
inline int check_topology(std::string_view prefix, const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes = bytes_of(data, size);
  const std::string text = std::string(bytes.starts_with(prefix) ? "" : prefix).append(bytes);
  const auto file = read_topology(text, {.capacity = 1_mbps});
  if (!check_outcome(file)) return 0;
  const auto again = read_topology(topology_text(file->topology));
  require(again.has_value(), again ? "" : again.error().message);
  require(again->topology == file->topology, "a converted topology reads back equal");
  return 0;
}

}  // namespace hydrant::fuzz

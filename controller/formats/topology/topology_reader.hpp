// Reads a topology in any of the formats of docs/formats.md. The format is detected from the
// content.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "controller/model/topology.hpp"
#include "support/error.hpp"

namespace hydrant {

struct TopologyOptions {
  // The operator's capacity for links whose file gives none.
  std::optional<Bandwidth> capacity;
  // The capacity for links that still have none after `capacity` and SNDlib's modules are applied.
  // If it is not set, such a link is an error.
  std::optional<Bandwidth> last_resort_capacity;
  // The topology's name, if the file gives none.
  std::string default_name;
};

struct TopologyFile {
  Topology topology;
  std::string format;              // the format's name for people, such as "GraphML"
  std::vector<std::string> notes;  // what was filled in, renamed or dropped
  // The routine defaults that were applied and need no note: "12 router IDs, 30 costs of 1".
  std::string defaults;
};

// An error's message starts with its location in the file, and its kind is `malformed`, `invalid`
// or `too_large`.
Result<TopologyFile> read_topology(std::string_view bytes, const TopologyOptions& options = {});

}  // namespace hydrant

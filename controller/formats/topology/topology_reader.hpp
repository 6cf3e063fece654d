// Reads a backbone from any of the formats in docs/formats.md, which it tells from the content.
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
  // For links that still have none, where an assumption is better than a refusal.
  std::optional<Bandwidth> last_resort_capacity;
  // For a file that does not name its network.
  std::string default_name;
};

struct TopologyFile {
  Topology topology;
  std::string format;              // for people: "GraphML"
  std::vector<std::string> notes;  // what was filled in, renamed or dropped
  std::string defaults;            // too ordinary for a note: "12 router IDs, 30 costs of 1"
};

// An error starts with its place in the file, and is `malformed`, `invalid` or `too_large`.
Result<TopologyFile> read_topology(std::string_view bytes, const TopologyOptions& options = {});

}  // namespace hydrant

// Reads a topology in any format of docs/formats.md, and detects the format from the content.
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
  // The capacity for links that get none from the file, from `capacity` or from SNDlib's list of
  // capacities that can be installed. If it is not set, such a link is an error.
  std::optional<Bandwidth> last_resort_capacity;
  // The topology's name, if the file gives none.
  std::string default_name;
};

struct TopologyFile {
  Topology topology;
  std::string format;              // the format's name for people, such as "GraphML"
  std::vector<std::string> notes;  // what was filled in, renamed or dropped
  // A summary of the defaults that were applied but are too routine for a note, such as "12 router
  // IDs, 30 costs of 1".
  std::string defaults;
};

// An error's message starts with its location in the file, and its kind is `malformed`, `invalid`
// or `too_large`.
Result<TopologyFile> read_topology(std::string_view bytes, const TopologyOptions& options = {});

}  // namespace hydrant

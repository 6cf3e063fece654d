// The reader of each topology format. They throw a ReadError for bad input, and docs/formats.md
// describes how each format maps to a topology.
#pragma once

#include <string_view>

#include "controller/formats/text/document.hpp"
#include "controller/formats/topology/parsed_topology.hpp"

namespace hydrant::formats {

ParsedTopology read_hydrant_json(Value root);
ParsedTopology read_graphml(Value root);
ParsedTopology read_gml(Value root);
ParsedTopology read_links_csv(std::string_view text);

bool is_node_link(Value root);
ParsedTopology read_node_link(Value root);

bool looks_like_sndlib(std::string_view text);
ParsedTopology read_sndlib_native(std::string_view text);
ParsedTopology read_sndlib_xml(Value root);

bool looks_like_repetita(std::string_view text);
ParsedTopology read_repetita(std::string_view text);

}  // namespace hydrant::formats

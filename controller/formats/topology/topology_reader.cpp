#include "controller/formats/topology/topology_reader.hpp"

#include "controller/formats/topology/topology_formats.hpp"

namespace hydrant {
namespace {

using namespace formats;

ParsedTopology read_from_json(Value root) {
  return is_node_link(root) ? read_node_link(root) : read_hydrant_json(root);
}

ParsedTopology read_from_xml(Value root) {
  if (root.key() == "graphml") return read_graphml(root);
  if (root.key() == "network") return read_sndlib_xml(root);
  root.malformed("XML that starts with <{}> is neither GraphML nor SNDlib", excerpt(root.key()));
}

// Detects the format and parses the text. CSV comes last, because it has no signature.
ParsedTopology parse_topology(std::string_view text) {
  if (looks_like_json(text)) return read_from_json(parse_json(text).root());
  if (looks_like_xml(text)) return read_from_xml(parse_xml(text).root());
  if (looks_like_sndlib(text)) return read_sndlib_native(text);
  if (looks_like_repetita(text)) return read_repetita(text);
  if (looks_like_gml(text)) return read_gml(parse_gml(text).root());
  return read_links_csv(text);
}

}  // namespace

Result<TopologyFile> read_topology(std::string_view bytes, const TopologyOptions& options) {
  return catch_read_error([&] {
    Notes notes;
    ParsedTopology parsed = parse_topology(whole_file.unwrap(decode_text(bytes, notes)));
    parsed.notes.insert(parsed.notes.begin(), notes.begin(), notes.end());
    return assemble_topology(std::move(parsed), options);
  });
}

}  // namespace hydrant

#include "controller/formats/topology_reader.hpp"

#include "controller/formats/topology_formats.hpp"

namespace hydrant {
namespace {

using namespace formats;

TopologyDraft read_any(std::string_view text) {
  if (trim(text).starts_with('<')) return read_graphml(parse_xml(text).root());
  return read_hydrant_json(parse_json(text).root());
}

}  // namespace

Result<TopologyFile> read_topology(std::string_view bytes, const TopologyOptions& options) {
  return attempt([&] {
    Notes notes;
    TopologyDraft draft = read_any(whole_file.take(decode_text(bytes, notes)));
    draft.notes.insert(draft.notes.begin(), notes.begin(), notes.end());
    return complete(std::move(draft), options);
  });
}

}  // namespace hydrant

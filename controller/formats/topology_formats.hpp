// The reader of each topology format. docs/formats.md gives their mappings.
#pragma once

#include <string_view>

#include "controller/formats/document.hpp"
#include "controller/formats/topology_draft.hpp"

namespace hydrant::formats {

TopologyDraft read_hydrant_json(Value root);
TopologyDraft read_graphml(Value root);

}  // namespace hydrant::formats

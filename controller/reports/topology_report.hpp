// The report of `hydrant topology check`: a topology's size, its connected components (which the
// report calls pieces), its bridges (links whose loss would split a piece) and any notes from
// reading the file. Both the text and the JSON end in a newline.
#pragma once

#include <string>

#include "controller/formats/topology/topology_reader.hpp"

namespace hydrant {

// Long lists of components and bridges are cut short.
std::string topology_report_text(const TopologyFile& file);
std::string topology_report_json(const TopologyFile& file);

}  // namespace hydrant

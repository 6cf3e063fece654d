// Reads the file of `hydrant router --sites`, which lists each site's PE, interface and prefixes.
#pragma once

#include "southbound/network/datapath/datapath.hpp"

namespace hydrant::standalone {

// Returns the routes to all of the file's sites, and the interfaces of the sites on the PE `here`.
Result<datapath::Sites> read_sites(std::string_view bytes, const Topology& topology, NodeId here);

}  // namespace hydrant::standalone

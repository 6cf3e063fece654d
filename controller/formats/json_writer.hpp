// Writes topologies and VPNs in Hydrant's JSON. Reading the output back gives an equal value.
#pragma once

#include <string>

#include <nlohmann/json_fwd.hpp>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// Returns the rate as a number of Mbit/s, exact to the kbit/s. Whole numbers have no ".0".
nlohmann::ordered_json rate_json(Bandwidth rate);

nlohmann::ordered_json topology_json(const Topology& topology);
nlohmann::ordered_json vpn_json(const Topology& topology, const Vpn& vpn);

// Returns the topology's JSON with one line for each node and link, which is easy to read and diff.
std::string topology_text(const Topology& topology);

}  // namespace hydrant

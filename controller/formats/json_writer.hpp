// Topologies and VPNs as Hydrant's JSON. What is written reads back equal.
#pragma once

#include <string>

#include <nlohmann/json_fwd.hpp>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// Mbit/s, exact to the kbit/s. Whole numbers have no ".0".
nlohmann::ordered_json rate_json(Bandwidth rate);

nlohmann::ordered_json topology_json(const Topology& topology);
nlohmann::ordered_json vpn_json(const Topology& topology, const Vpn& vpn);

// The topology as a file for people and for diff: one line for each node and link.
std::string topology_text(const Topology& topology);

}  // namespace hydrant

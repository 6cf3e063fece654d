// Writes a VPN as an instance of ietf-l3vpn-svc (RFC 8299). L3SM cannot express a VPN's sharing
// model, constraints or dynamic ranges. Everything else is the same when it is read back.
#pragma once

#include <string>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

std::string l3sm_json_text(const Topology& topology, const Vpn& vpn);  // application/yang-data+json
std::string l3sm_xml_text(const Topology& topology, const Vpn& vpn);   // application/yang-data+xml

}  // namespace hydrant

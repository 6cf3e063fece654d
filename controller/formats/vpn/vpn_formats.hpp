// The reader of each VPN format. They throw a ReadError for bad input, and docs/formats.md
// describes how each format maps to a VPN.
#pragma once

#include <string_view>
#include <vector>

#include "controller/formats/text/document.hpp"
#include "controller/formats/vpn/vpn_reader.hpp"

namespace hydrant::formats {

VpnFile read_vpn_json(Value root, const Topology& topology, const VpnOptions& options);
VpnFile read_sites_csv(std::string_view text, const Topology& topology, const VpnOptions& options);
VpnFile read_l3sm(const std::vector<Value>& requests, const Topology& topology,
                  const VpnOptions& options);

Site read_site_json(Value root, const Topology& topology, std::string_view name,
                    const Site* existing);

}  // namespace hydrant::formats

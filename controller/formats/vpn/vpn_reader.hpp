// Reads VPNs from JSON, a CSV of sites or L3SM, and checks them against a topology. An error starts
// with its place, and is `malformed`, `invalid` or `too_large`.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"
#include "support/error.hpp"

namespace hydrant {

struct VpnOptions {
  // The name in a request's URL. The text must then hold one VPN, of this name or of none, and the
  // fields that the controller adds to a VPN when it answers are ignored.
  std::optional<std::string> name;
  // For a CSV with no `vpn` column.
  std::string default_name;
  // The VPN that the text replaces, if any. It keeps what the text has no place for, and its
  // customer unless the text names one. What it excluded may stay, though it has left the topology.
  const Vpn* replaced = nullptr;
  // For L3SM: the PE of a site, by "SITE-ID" or "SITE-ID.ACCESS-ID", whatever the request says.
  std::map<std::string, std::string> site_pes;
};

struct VpnFile {
  std::vector<Vpn> vpns;           // each with at least one site, and hoses numbered from 1
  bool is_list = false;            // a JSON list, or another file of several VPNs
  std::vector<std::string> notes;  // what was assumed or ignored
};

Result<VpnFile> read_vpns(std::string_view bytes, const Topology& topology,
                          const VpnOptions& options = {});

// A map of sites to PEs, from texts such as "SITE-1=Paris".
Result<std::map<std::string, std::string>> read_site_pes(const std::vector<std::string>& pairs);

// One site in JSON, named by a request's URL. With `existing`, absent fields and the hose number
// keep their values, and `"dynamic": null` makes the hose fixed. Without, the hose number is 0.
Result<Site> read_site(std::string_view bytes, const Topology& topology, std::string_view name,
                       const Site* existing);

}  // namespace hydrant

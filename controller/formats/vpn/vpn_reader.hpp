// Reads VPNs from JSON, a CSV of sites or L3SM, and checks them against a topology. An error's
// message starts with its location, and its kind is `malformed`, `invalid` or `too_large`.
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
  // The VPN's name in a request's URL. If it is set, the text must hold exactly one VPN, which has
  // this name or no name. The read-only fields of the API's responses are then ignored.
  std::optional<std::string> name;
  // The VPN's name, for a CSV that has no `vpn` column.
  std::string default_name;
  // The VPN that the text replaces, or null. The new VPN inherits the settings that the format
  // cannot express, and the customer if the text names none. It may also go on excluding links and
  // nodes that are no longer in the topology.
  const Vpn* replaced = nullptr;
  // For L3SM, a map from "SITE-ID" or "SITE-ID.ACCESS-ID" to the name of a PE. An entry overrides
  // the PE that the request itself implies.
  std::map<std::string, std::string> site_pes;
};

struct VpnFile {
  std::vector<Vpn> vpns;  // each has at least one site, and its hose IDs count from 1
  bool is_list = false;   // the text is a JSON list, or holds several VPNs in another format
  std::vector<std::string> notes;  // what was assumed or ignored
};

// Detects the format from the content, and reads every VPN in the text.
Result<VpnFile> read_vpns(std::string_view bytes, const Topology& topology,
                          const VpnOptions& options = {});

// Parses texts such as "SITE-1=Paris" into a map for VpnOptions::site_pes.
Result<std::map<std::string, std::string>> read_site_pes(const std::vector<std::string>& pairs);

// Reads one site from JSON. `name` comes from the request's URL. If `existing` is given, the site
// keeps its hose ID and the fields that the text leaves out, and `"dynamic": null` makes its hose
// fixed. Without `existing`, the hose ID is 0.
Result<Site> read_site(std::string_view bytes, const Topology& topology, std::string_view name,
                       const Site* existing);

}  // namespace hydrant

// The state that all of an agent's VPNs share.
#pragma once

#include <unordered_map>

#include "southbound/rsvp/driver/installed_state.hpp"
#include "southbound/rsvp/driver/neighbour_table.hpp"
#include "southbound/rsvp/driver/net_info_advertiser.hpp"

namespace hydrant::rsvp_driver {

// What the changes of all VPNs work with.
struct DriverContext {
  explicit DriverContext(Settings given);

  Settings settings;
  NeighbourTable neighbours;
  NetInfoAdvertiser net_info{neighbours};
  LspIds lsp_ids;
  std::unordered_map<LspName, VpnId, extensions::Hash> owners;  // of the LSPs that have been sent
  FencingToken token;
};

}  // namespace hydrant::rsvp_driver

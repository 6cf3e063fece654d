// The state that all of an agent's VPNs share.
#pragma once

#include <unordered_map>

#include "southbound/rsvp/driver/installed_state.hpp"
#include "southbound/rsvp/driver/neighbour_table.hpp"
#include "southbound/rsvp/driver/net_info_advertiser.hpp"

namespace hydrant::rsvp_driver {

// The engine owns one context, and the scheduler and every signaller refer to it.
struct DriverContext {
  explicit DriverContext(Settings given);

  Settings settings;
  NeighbourTable neighbours;
  NetInfoAdvertiser net_info{neighbours};
  LspIds lsp_ids;
  // The VPN of each LSP that has been sent, for dispatching Resvs and errors.
  std::unordered_map<LspName, VpnId, extensions::Hash> owners;
  FencingToken token;  // the latest token that the controller has sent
};

}  // namespace hydrant::rsvp_driver

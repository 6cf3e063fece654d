// Compares the wanted state of a VPN with its installed state, and marks what must be sent and what
// must be removed. Nothing here sends a message.
#pragma once

#include <map>
#include <set>

#include "southbound/rsvp/driver/installed_state.hpp"
#include "southbound/rsvp/driver/neighbour_table.hpp"

namespace hydrant::rsvp_driver {

struct ReconcileContext {
  VpnId vpn;
  const Settings& settings;
  const NeighbourTable& neighbours;
  LspIds& lsp_ids;
  const std::set<IpAddress>& held_back;  // egresses whose old routes must stay for now
};

// These two mark what must be sent and what must go, for the holdings to meet the demands.
void reconcile_hoses(InstalledState& installed, const std::map<HoseName, HoseSpec>& wanted);

// An LSP changes in place where the routes that still work stay; otherwise a new one is made beside
// it, as it is for any change to a plain LSP. The error is a head-end that has no LSP ID left.
tl::expected<void, IpAddress> reconcile_lsps(InstalledState& installed,
                                             const std::map<TunnelKey, WantedLsp>& wanted,
                                             const ReconcileContext& context);

// Takes out of `wanted` the new routes to these PEs, and gives the PEs that it took any from.
std::set<IpAddress> hold_back_new_routes(std::map<TunnelKey, WantedLsp>& wanted,
                                         const InstalledState& installed,
                                         const std::set<IpAddress>& egresses);

// Has every wanted LSP signalled with the holdings' generation.
void apply_generation(InstalledState& installed, Profile profile);

}  // namespace hydrant::rsvp_driver

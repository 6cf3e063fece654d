// Compares the wanted state of a VPN with its installed state, and marks what must be sent and what
// must be removed. Nothing here sends a message.
#pragma once

#include <map>
#include <set>

#include "southbound/rsvp/driver/installed_state.hpp"
#include "southbound/rsvp/driver/neighbour_table.hpp"

namespace hydrant::rsvp_driver {

// What `reconcile_lsps` needs besides the two states.
struct ReconcileContext {
  VpnId vpn;
  const Settings& settings;
  const NeighbourTable& neighbours;
  LspIds& lsp_ids;
  const std::set<IpAddress>& held_back;  // egresses whose old routes must stay in place
};

// Marks the new and changed hoses as unsent, and those that are not wanted as obsolete.
void reconcile_hoses(InstalledState& installed, const std::map<HoseName, HoseSpec>& wanted);

// Does the same for LSPs. An LSP changes in place if the routes that still work stay as they are.
// Otherwise a new LSP is made beside it (make-before-break), as it is for any change to a plain
// LSP. The error is the address of a head-end that has no LSP ID left.
tl::expected<void, IpAddress> reconcile_lsps(InstalledState& installed,
                                             const std::map<TunnelKey, WantedLsp>& wanted,
                                             const ReconcileContext& context);

// Removes from `wanted` the routes to these egresses that are not installed yet. Returns the
// egresses that lost any.
std::set<IpAddress> hold_back_new_routes(std::map<TunnelKey, WantedLsp>& wanted,
                                         const InstalledState& installed,
                                         const std::set<IpAddress>& egresses);

// Gives every wanted LSP the generation of the installed state, and clears its failures. An LSP
// whose generation changes must be sent again.
void apply_generation(InstalledState& installed, Profile profile);

}  // namespace hydrant::rsvp_driver

// Compares the wanted state of a VPN with its installed state, and marks what must be sent and what
// must be removed. `VpnSignaller` then sends the messages.
#pragma once

#include <map>
#include <set>

#include "southbound/rsvp/driver/installed_state.hpp"
#include "southbound/rsvp/driver/neighbour_table.hpp"

namespace hydrant::rsvp_driver {

// What `reconcile_lsps` needs besides the installed and the wanted state.
struct ReconcileContext {
  VpnId vpn;
  const Settings& settings;
  const NeighbourTable& neighbours;
  LspIds& lsp_ids;
  const std::set<IpAddress>& held_back;  // egresses whose old routes must stay in place
};

// Marks the new and changed hoses as unsent, and those that are not wanted as obsolete.
void reconcile_hoses(InstalledState& installed, const std::map<HoseName, HoseSpec>& wanted);

// Marks the new and changed LSPs as unsent, and those that are not wanted as obsolete. An LSP
// changes in place if its working routes stay as they are. Otherwise a new LSP is made beside it
// (make-before-break). A plain LSP is always changed by make-before-break. The error is the address
// of a head-end that has no LSP ID left.
tl::expected<void, IpAddress> reconcile_lsps(InstalledState& installed,
                                             const std::map<TunnelKey, WantedLsp>& wanted,
                                             const ReconcileContext& context);

// Removes from `wanted` each route that leads to one of `egresses` and is not installed yet.
// Returns the egresses of the removed routes.
std::set<IpAddress> hold_back_new_routes(std::map<TunnelKey, WantedLsp>& wanted,
                                         const InstalledState& installed,
                                         const std::set<IpAddress>& egresses);

// Gives every wanted LSP the generation of the installed state, and clears its failures. An LSP
// whose generation changes must be sent again.
void apply_generation(InstalledState& installed, Profile profile);

}  // namespace hydrant::rsvp_driver

// Turns what goes wrong with an LSP into a fault: of which kind, at which router, on which links.
#pragma once

#include "southbound/rsvp/driver/installed_state.hpp"

namespace hydrant::rsvp_driver {

// Whether an error asks for anything to be done. Most of those with the code "Notify" do not.
bool calls_for_action(const rsvp::ErrorSpec& error);
// Whether such an error leaves the LSP up, and only asks for another route.
bool asks_for_move(const rsvp::ErrorSpec& error);

Fault fault_of_error(const AddressMap& addresses, const rsvp::ErrorSpec& error,
                     const LspRecord& lsp);

// For a plain LSP that is down with no word of where, so that any of its links may be to blame.
Fault fault_of_broken_lsp(const AddressMap& addresses, const LspRecord& lsp, std::string_view what);

Fault fault_of_dead_lane(const AddressMap& addresses, LaneId lane);
Fault fault_of_silence(const AddressMap& addresses, const IpAddress& router);

// The links that an LSP is routed over, each in the direction of travel.
std::vector<ArcId> arcs_of(const AddressMap& addresses, const LspRecord& lsp);

}  // namespace hydrant::rsvp_driver

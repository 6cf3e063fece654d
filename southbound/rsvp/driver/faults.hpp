// Builds the faults that the agent reports. A fault has a kind and names a router. It may also name
// the lane that failed, or list suspects, which are lanes that may have failed.
#pragma once

#include "southbound/rsvp/driver/installed_state.hpp"

namespace hydrant::rsvp_driver {

// Returns whether the agent must act on an error. Most errors with the code "Notify" are only
// information, and need no action.
bool calls_for_action(const rsvp::ErrorSpec& error);
// For an error that calls for action, returns whether it leaves the LSP up and only asks for
// another route.
bool asks_for_move(const rsvp::ErrorSpec& error);

// Builds the fault for a PathErr or ResvErr. If the error is about a link but names none, the
// suspects are taken from the route of the LSP.
Fault fault_of_error(const AddressMap& addresses, const rsvp::ErrorSpec& error,
                     const LspRecord& lsp);

// Builds the fault for a plain LSP that is down at an unknown place, so all its lanes are suspects.
// `what` ends the sentence "its LSP to X ...".
Fault fault_of_broken_lsp(const AddressMap& addresses, const LspRecord& lsp, std::string_view what);

Fault fault_of_dead_lane(const AddressMap& addresses, LaneId lane);
Fault fault_of_silence(const AddressMap& addresses, const IpAddress& router);

// Returns the arcs that an LSP is routed over, in the direction of travel.
std::vector<ArcId> arcs_of(const AddressMap& addresses, const LspRecord& lsp);

}  // namespace hydrant::rsvp_driver

// Converts the driver's records of hoses and LSPs to RSVP messages, and back.
#pragma once

#include "southbound/rsvp/driver/installed_state.hpp"

namespace hydrant::rsvp_driver {

// Builds the Path that the agent sends to the head-end of an LSP.
rsvp::Path path_of(VpnId vpn, const LspName& name, const LspRecord& lsp, const Settings& settings);

// Builds the record of an LSP that a head-end has returned in a state sync. It returns nothing for
// a Path that no agent made.
std::optional<LspRecord> adopted_lsp_of(const rsvp::Path& path);

// Builds a VPN_Request or a Hose_Resizing or, for a hose that is being removed, a VPN_NACK.
rsvp::HoseNotify notify_of(VpnId vpn, const HoseName& name, const HoseRecord& hose);

// Reads what one flow of a Resv says about an LSP.
LspRecord::ResvPiece resv_piece_of(const rsvp::Flow& flow, const rsvp::Traffic& flowspec,
                                   const LspRecord& lsp);

}  // namespace hydrant::rsvp_driver

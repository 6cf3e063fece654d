// The agent's records as RSVP messages, and back.
#pragma once

#include "southbound/rsvp/driver/installed_state.hpp"

namespace hydrant::rsvp_driver {

rsvp::Path path_of(VpnId vpn, const LspName& name, const LspRecord& lsp, const Settings& settings);

// None for a Path that no agent made.
std::optional<LspRecord> adopted_lsp_of(const rsvp::Path& path);

// VPN_Request, Hose_Resizing or, for a hose that is leaving, VPN_NACK.
rsvp::HoseNotify notify_of(VpnId vpn, const HoseName& name, const HoseRecord& hose);

LspRecord::ResvPiece resv_piece_of(const rsvp::Flow& flow, const rsvp::Traffic& flowspec,
                                   const LspRecord& lsp);

}  // namespace hydrant::rsvp_driver

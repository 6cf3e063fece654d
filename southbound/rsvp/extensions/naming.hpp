// How a VPN's LSPs are identified on the wire, and how a router finds the VPN and hoses of an LSP.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/messages.hpp"
#include "southbound/rsvp/extensions/hashing.hpp"

namespace hydrant::extensions {

// The session and sender, which together identify a Path.
struct LspName {
  rsvp::Session session;
  rsvp::Sender sender;

  auto operator<=>(const LspName&) const = default;
};

inline std::uint64_t hash_of(const LspName& name) {
  return mix(hash_of(name.session), hash_of(name.sender));
}

// Returns the name of the LSP that a Path, PathTear or PathErr is about. The message must have at
// least one sender.
LspName name_of(const auto& message) {
  return {message.session, message.senders.front().sender};
}

// Returns Byun's VPN SESSION. The low 24 bits of the VPN ID go in its multicast group, and the high
// 8 bits in the tunnel ID. `vpn_of` is the inverse.
rsvp::Session vpn_session(VpnId vpn, const IpAddress& extended_tunnel_id = {});
VpnId vpn_of(const rsvp::Session& vpn_session);

// Returns the session of a pipe, which is different for each pair of hoses.
rsvp::Session pipe_session(const rsvp::LspEnds& ends, const IpAddress& egress);

// Returns the session of a sink tree, which all senders to one site share. Each receiving site has
// its own extended tunnel ID, because merging ignores the tunnel ID.
rsvp::Session sink_session(const rsvp::LspEnds& ends, const IpAddress& egress);

// Returns 0.0.0.0 or ::, whichever has the family of `address`.
IpAddress zero_like(const IpAddress& address);

// Returns the VPN and hoses that an LSP joins, or nothing if the LSP belongs to no VPN. `stated` is
// the Path's ENDS object, if it has one. A Hose LSP has no destination hose, because it serves
// every site at each egress.
std::optional<rsvp::LspEnds> ends_of(const LspName& name,
                                     const std::optional<rsvp::LspEnds>& stated);

// Returns whether the Path may be merged with others (Yasukawa, 3.1).
bool allows_merging(const rsvp::Path& path);

// The generation that is stored for a message that had no GENERATION object.
inline constexpr Generation no_generation{0};

// Converts a stored generation for use in a message. Returns nothing for `no_generation`.
inline std::optional<Generation> optional_generation(Generation generation) {
  return generation == no_generation ? std::nullopt : std::optional(generation);
}

}  // namespace hydrant::extensions

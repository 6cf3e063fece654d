// How a VPN's LSPs are named on the wire, and how a router tells whose an LSP is.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/messages.hpp"
#include "southbound/rsvp/extensions/hashing.hpp"

namespace hydrant::extensions {

// What tells one Path from another.
struct LspName {
  rsvp::Session session;
  rsvp::Sender sender;

  auto operator<=>(const LspName&) const = default;
};

inline std::uint64_t hash_of(const LspName& name) {
  return mix(hash_of(name.session), hash_of(name.sender));
}

// Of a Path, or of a tear or an error that has a sender.
LspName name_of(const auto& message) {
  return {message.session, message.senders.front().sender};
}

// Byun's VPN SESSION. The VPN's ID is spread over its multicast group and the tunnel ID.
rsvp::Session vpn_session(VpnId vpn, const IpAddress& extended_tunnel_id = {});
VpnId vpn_of(const rsvp::Session& vpn_session);

// Another for each pair of hoses.
rsvp::Session pipe_session(const rsvp::Ends& ends, const IpAddress& egress);

// One for all that send to a site, with an extended tunnel ID of its own.
rsvp::Session sink_session(const rsvp::Ends& ends, const IpAddress& egress);

// 0.0.0.0 or ::, whichever is of that address's family.
IpAddress zero_like(const IpAddress& address);

// The hoses that an LSP joins, if it is a VPN's. A Hose LSP has no destination hose: it serves
// every site at each egress. `stated` is the Path's own object.
std::optional<rsvp::Ends> ends_of(const LspName& name, const std::optional<rsvp::Ends>& stated);

// Yasukawa, 3.1.
bool allows_merging(const rsvp::Path& path);

// On the wire, no generation is no object; in state it is zero.
inline constexpr Generation no_generation{0};

inline std::optional<Generation> if_any(Generation generation) {
  return generation == no_generation ? std::nullopt : std::optional(generation);
}

}  // namespace hydrant::extensions

// MPLS in UDP (RFC 7510), with the label stack (RFC 3032) that Hydrant's PEs agree on: the LSP's
// label on top, then two that spell the VPN ID, and one for the site.
#pragma once

#include <optional>

#include "controller/model/vpn.hpp"
#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::forwarding {

inline constexpr std::uint16_t mpls_in_udp_port = 6635;
inline constexpr std::size_t udp_checksum_offset = 6;
inline constexpr std::size_t udp_header_size = 8;
inline constexpr std::size_t encapsulation_size = udp_header_size + 16;

struct TopLabel {
  rsvp::Label label;
  std::uint8_t ttl = 0;

  bool operator==(const TopLabel&) const = default;
};

// What the ingress PE tells the egress. The LSP's label alone would not keep VPNs apart: a router
// that restarts gives its labels out anew while its neighbours still send with the old ones.
struct Service {
  VpnId vpn;
  HoseId destination;
  SiteRole sender = SiteRole::hub;

  bool operator==(const Service&) const = default;
};

// Turns an IP packet into a UDP datagram. The checksum is left zero: over IPv6 the sender must fill
// it in, as only it knows the outer addresses.
void encapsulate(Bytes& packet, std::uint64_t flow_hash, TopLabel top, const Service& service);

// None unless the bytes are one whole MPLS-in-UDP datagram.
std::optional<TopLabel> read_top_label(ByteView datagram);

// These two need a datagram that `read_top_label` accepts.
void swap_top_label(Bytes& datagram, TopLabel top);
// Leaves what the stack carried. None, with nothing changed, if the stack is not a PE's.
std::optional<Service> decapsulate(Bytes& datagram);

}  // namespace hydrant::forwarding

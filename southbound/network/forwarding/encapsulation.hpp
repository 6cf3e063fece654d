// MPLS in UDP (RFC 7510), with the label stack (RFC 3032) that Hydrant's PEs use. The LSP's label
// is on top. Below it are two labels that hold the VPN ID, and one for the destination site.
#pragma once

#include <optional>

#include "controller/model/vpn.hpp"
#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::forwarding {

inline constexpr std::uint16_t mpls_in_udp_port = 6635;
inline constexpr std::size_t udp_checksum_offset = 6;
inline constexpr std::size_t udp_header_size = 8;
inline constexpr std::size_t encapsulation_size = udp_header_size + 16;  // 16 bytes for four labels

struct TopLabel {
  rsvp::Label label;
  std::uint8_t ttl = 0;

  bool operator==(const TopLabel&) const = default;
};

// What the three inner labels tell the egress PE. The LSP's label alone would not keep VPNs apart,
// because a restarted router allocates its labels afresh while its neighbours are still using the
// labels from before the restart.
struct ServiceLabels {
  VpnId vpn;
  HoseId destination;
  SiteRole sender = SiteRole::hub;

  bool operator==(const ServiceLabels&) const = default;
};

// Prepends the UDP header and the label stack to an IP packet. `flow_hash` selects the source port.
// The UDP checksum is left zero. Over IPv6 the caller must fill it in, because only the caller
// knows the outer addresses.
void encapsulate(Bytes& packet, std::uint64_t flow_hash, TopLabel top,
                 const ServiceLabels& service);

// Returns the top label, or nothing if the bytes are not exactly one whole MPLS-in-UDP datagram.
std::optional<TopLabel> read_top_label(ByteView datagram);

// Replaces the top label and its TTL. The datagram must be one that `read_top_label` accepts.
void swap_top_label(Bytes& datagram, TopLabel top);
// Removes the UDP header and the label stack from a datagram that `read_top_label` accepts. Returns
// what the inner labels say. If the stack is not one that a PE builds, it returns nothing and
// leaves the datagram unchanged.
std::optional<ServiceLabels> decapsulate(Bytes& datagram);

}  // namespace hydrant::forwarding

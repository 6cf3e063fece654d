// Converts an RSVP packet to the bytes of an IP packet, and back.
#pragma once

#include "southbound/rsvp/codec/packet.hpp"
#include "support/error.hpp"

namespace hydrant::transport {

inline constexpr std::uint8_t rsvp_protocol = 46;

// The IP traffic class "internetwork control", which routing protocols use (RFC 4594, 3.2).
inline constexpr std::uint8_t traffic_class = 0xc0;

// The IPv4 Router Alert option (RFC 2113).
inline constexpr std::uint8_t v4_alert_option[] = {0x94, 4, 0, 0};

// IPv6 hop-by-hop options: the next header, a length, Router Alert for RSVP, and padding.
inline constexpr std::uint8_t v6_alert_header[] = {0, 0, 5, 2, 0, 1, 1, 0};

// Returns the packet with its IP header. If either address is IPv6, the header is IPv6, and an IPv4
// address is written as an IPv4-mapped IPv6 address (RFC 4291, 2.5.5.2).
Bytes to_ip(const rsvp::Packet& packet);

// Parses an IP packet. The error is `not_found` if the packet is not RSVP, and `malformed` if it is
// a fragment or is cut short.
Result<rsvp::Packet> from_ip(ByteView bytes);

}  // namespace hydrant::transport

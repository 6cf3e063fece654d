// RSVP packets with their IP headers.
#pragma once

#include "southbound/rsvp/codec/packet.hpp"
#include "support/error.hpp"

namespace hydrant::transport {

inline constexpr std::uint8_t rsvp_protocol = 46;

// Internetwork control, as routing protocols have (RFC 4594, 3.2).
inline constexpr std::uint8_t traffic_class = 0xc0;

// RFC 2113.
inline constexpr std::uint8_t v4_alert_option[] = {0x94, 4, 0, 0};

// IPv6 hop-by-hop options: the next header, a length, Router Alert for RSVP, and padding.
inline constexpr std::uint8_t v6_alert_header[] = {0, 0, 5, 2, 0, 1, 1, 0};

// Between an IPv4 and an IPv6 address the packet is IPv6, with the former mapped (RFC
// 4291, 2.5.5.2).
Bytes to_ip(const rsvp::Packet& packet);

// The error is `not_found` for what is not RSVP at all.
Result<rsvp::Packet> from_ip(ByteView bytes);

}  // namespace hydrant::transport

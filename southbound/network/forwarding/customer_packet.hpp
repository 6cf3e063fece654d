// The IPv4 and IPv6 packets that sites exchange.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/packet.hpp"

namespace hydrant::forwarding {

inline constexpr std::size_t smallest_ip_packet = 20;

struct IpHeader {
  IpAddress source;
  IpAddress destination;
  std::uint8_t ttl = 255;  // or hop limit
};

// None unless the bytes are one whole packet, with the right header checksum.
std::optional<IpHeader> read_ip_header(ByteView packet);

// The packet must be one that `read_ip_header` accepts.
void set_ip_ttl(Bytes& packet, std::uint8_t ttl);

// `size` bytes in all, at least a header's: zeros, in a protocol that is kept for experiments.
Bytes test_packet(const IpHeader& header, std::size_t size);

}  // namespace hydrant::forwarding

// Reads and writes the headers of the IPv4 and IPv6 packets that sites exchange.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/packet.hpp"

namespace hydrant::forwarding {

inline constexpr std::size_t smallest_ip_packet = 20;

struct IpHeader {
  IpAddress source;
  IpAddress destination;
  std::uint8_t ttl = 255;  // the hop limit in IPv6
};

// Returns the header of an IP packet. Returns nothing if the bytes are not exactly one whole
// packet, or if an IPv4 header has a wrong checksum.
std::optional<IpHeader> read_ip_header(ByteView packet);

// Sets the TTL, and updates an IPv4 checksum. The packet must be one that `read_ip_header` accepts.
void set_ip_ttl(Bytes& packet, std::uint8_t ttl);

// Builds a packet with a payload of zeros and a protocol number that is reserved for experiments.
// `size` includes the header, so it must be at least the header's size.
Bytes test_packet(const IpHeader& header, std::size_t size);

}  // namespace hydrant::forwarding

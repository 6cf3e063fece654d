#include "southbound/network/forwarding/customer_packet.hpp"

#include "support/bytes.hpp"

namespace hydrant::forwarding {
namespace {

constexpr std::size_t v4_ttl_offset = 8;
constexpr std::size_t v4_checksum_offset = 10;
constexpr std::size_t v6_hop_limit_offset = 7;
constexpr std::size_t v6_header_size = 40;
constexpr std::uint8_t experimental_protocol = 253;

unsigned version_of(ByteView packet) {
  return packet.empty() ? 0 : packet[0] >> 4U;
}

std::size_t v4_header_size(ByteView packet) {
  return (packet[0] & 0xfU) * std::size_t{4};
}

std::optional<IpHeader> read_v4_header(ByteView packet) {
  ByteReader in(packet);
  in.take(2);  // version, header length and type of service
  const std::size_t total = in.u16();
  in.take(4);  // identification, flags and fragment offset
  const std::uint8_t ttl = in.u8();
  in.take(3);  // protocol and checksum
  const IpHeader header{in.address(false), in.address(false), ttl};
  const std::size_t size = v4_header_size(packet);
  const bool is_whole = total == packet.size() && size >= smallest_ip_packet && size <= total;
  if (!is_whole || internet_checksum(packet.first(size)) != 0) return std::nullopt;
  return header;
}

std::optional<IpHeader> read_v6_header(ByteView packet) {
  ByteReader in(packet);
  in.take(4);  // version, traffic class and flow label
  const std::size_t payload = in.u16();
  in.take(1);  // next header
  const std::uint8_t ttl = in.u8();
  const IpHeader header{in.address(true), in.address(true), ttl};
  if (in.overran() || in.left() != payload) return std::nullopt;
  return header;
}

}  // namespace

std::optional<IpHeader> read_ip_header(ByteView packet) {
  if (version_of(packet) == 4) return read_v4_header(packet);
  if (version_of(packet) == 6) return read_v6_header(packet);
  return std::nullopt;
}

void set_ip_ttl(Bytes& packet, std::uint8_t ttl) {
  ByteWriter out(packet);
  if (version_of(packet) == 6) {
    out.patch(v6_hop_limit_offset, ttl, 1);
    return;
  }
  out.patch(v4_ttl_offset, ttl, 1);
  out.patch(v4_checksum_offset, 0, 2);
  const ByteView header = ByteView(packet).first(v4_header_size(packet));
  out.patch(v4_checksum_offset, internet_checksum(header), 2);
}

Bytes test_packet(const IpHeader& header, std::size_t size) {
  constexpr std::size_t room_for_labels = 32;
  Bytes packet;
  packet.reserve(size + room_for_labels);
  ByteWriter out(packet);
  if (header.destination.is_v6()) {
    out.u32(6U << 28U);  // version 6
    out.number(size - v6_header_size, 2);
    out.u8(experimental_protocol);
    out.zeros(1);
  } else {
    out.u16(0x4500);  // version 4, with a header of five words
    out.number(size, 2);
    out.zeros(5);
    out.u8(experimental_protocol);
    out.zeros(2);
  }
  out.bytes(header.source.bytes());
  out.bytes(header.destination.bytes());
  packet.resize(size);
  set_ip_ttl(packet, header.ttl);
  return packet;
}

}  // namespace hydrant::forwarding

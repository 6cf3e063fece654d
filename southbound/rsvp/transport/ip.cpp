#include "southbound/rsvp/transport/ip.hpp"

#include "support/bytes.hpp"

namespace hydrant::transport {
namespace {

using namespace rsvp;

constexpr std::size_t v4_header_size = 20;
constexpr std::uint8_t v6_router_alert = 5;  // RFC 2711
constexpr std::uint8_t mapped_prefix[] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};

enum NextHeader : std::uint8_t {
  hop_by_hop = 0,
  routing = 43,
  fragment = 44,
  for_destination = 60
};

void write_v4_header(const Packet& packet, Bytes& bytes) {
  ByteWriter out(bytes);
  const std::size_t size = v4_header_size + (packet.router_alert ? 4 : 0);
  out.number(0x40 | size / 4, 1);
  out.u8(traffic_class);
  out.number(size + packet.payload.size(), 2);
  out.u32(0);
  out.u8(packet.ttl);
  out.u8(rsvp_protocol);
  out.u16(0);
  out.bytes(packet.source.bytes());
  out.bytes(packet.destination.bytes());
  if (packet.router_alert) out.bytes(v4_alert_option);
  out.patch(10, internet_checksum(bytes), 2);  // the header checksum
}

void write_v6_header(const Packet& packet, Bytes& bytes) {
  ByteWriter out(bytes);
  out.u32(6 << 28 | traffic_class << 20);
  out.number(packet.payload.size() + (packet.router_alert ? 8 : 0), 2);
  out.u8(packet.router_alert ? std::uint8_t{hop_by_hop} : rsvp_protocol);
  out.u8(packet.ttl);
  for (const IpAddress& address : {packet.source, packet.destination}) {
    if (!address.is_v6()) out.bytes(mapped_prefix);
    out.bytes(address.bytes());
  }
  if (!packet.router_alert) return;
  out.u8(rsvp_protocol);
  out.bytes(std::span(v6_alert_header).subspan(1));
}

IpAddress read_v6_address(ByteReader& in) {
  const IpAddress address = in.address(true);
  const bool mapped =
      address.is_v6() && std::ranges::equal(address.bytes().first(12), mapped_prefix);
  return mapped ? IpAddress::from_bytes(address.bytes().last(4)) : address;
}

bool has_v4_alert(ByteReader options) {
  while (options.left() > 0) {
    const std::uint8_t type = options.u8();
    if (type == v4_alert_option[0]) return true;
    // Options 0 and 1 are single bytes. The length of any other includes its type and length bytes.
    if (type > 1) options.take(options.u8() - std::size_t{2});
  }
  return false;
}

bool has_v6_alert(ByteReader options) {
  while (options.left() > 0) {
    const std::uint8_t type = options.u8();
    if (type == v6_router_alert) return true;
    // Option 0 is a single byte of padding.
    if (type != 0) options.take(options.u8());
  }
  return false;
}

tl::unexpected<Error> not_rsvp() {
  return fail(ErrorKind::not_found, "it is not an RSVP packet");
}

Result<Packet> with_payload(Packet packet, ByteReader in, std::size_t size, bool is_fragment) {
  if (is_fragment) return fail(ErrorKind::malformed, "it is an IP fragment");
  const ByteView payload = in.take(size);
  if (in.overran()) return fail(ErrorKind::malformed, "the IP packet is cut short");
  packet.payload.assign(payload.begin(), payload.end());
  return packet;
}

Result<Packet> from_v4(ByteReader in) {
  Packet packet;
  const std::size_t header_size = (in.u8() & 0x0f) * std::size_t{4};
  in.take(1);
  const std::size_t length = in.u16();
  // The low 14 bits are the More Fragments flag and the fragment offset.
  const bool is_fragment = (in.u32() & 0x3fff) != 0;
  packet.ttl = in.u8();
  if (in.u8() != rsvp_protocol) return not_rsvp();
  in.take(2);
  packet.source = in.address(false);
  packet.destination = in.address(false);
  packet.router_alert = has_v4_alert(ByteReader(in.take(header_size - v4_header_size)));
  return with_payload(std::move(packet), in, length - header_size, is_fragment);
}

Result<Packet> from_v6(ByteReader in) {
  Packet packet;
  in.take(4);
  std::size_t length = in.u16();
  std::uint8_t next = in.u8();
  packet.ttl = in.u8();
  packet.source = read_v6_address(in);
  packet.destination = read_v6_address(in);
  bool is_fragment = false;
  while (next != rsvp_protocol) {
    const bool skips =
        next == hop_by_hop || next == routing || next == fragment || next == for_destination;
    if (!skips || in.overran()) return not_rsvp();
    const std::uint8_t header = next;
    next = in.u8();
    const std::size_t size = 8 + in.u8() * std::size_t{8};
    const ByteReader options(in.take(size - 2));
    packet.router_alert |= header == hop_by_hop && has_v6_alert(options);
    is_fragment |= header == fragment;
    length -= size;
  }
  return with_payload(std::move(packet), in, length, is_fragment);
}

}  // namespace

Bytes to_ip(const Packet& packet) {
  Bytes bytes;
  bytes.reserve(48 + packet.payload.size());
  if (packet.source.is_v6() || packet.destination.is_v6()) {
    write_v6_header(packet, bytes);
  } else {
    write_v4_header(packet, bytes);
  }
  ByteWriter(bytes).bytes(packet.payload);
  return bytes;
}

Result<Packet> from_ip(ByteView bytes) {
  switch (ByteReader(bytes).u8() >> 4) {
    case 4:
      return from_v4(ByteReader(bytes));
    case 6:
      return from_v6(ByteReader(bytes));
    default:
      return not_rsvp();
  }
}

}  // namespace hydrant::transport

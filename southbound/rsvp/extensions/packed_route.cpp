// Each packed hop starts with one byte. That byte holds the address family, a flag for details, and
// the number of leading bytes that the address shares with the previous hop's. The rest of the
// address follows. The details are the Hop's other members, and come last. They are left out for a
// hop that is just a strict address.
#include "southbound/rsvp/extensions/packed_route.hpp"

#include <array>

#include <absl/container/fixed_array.h>

#include "support/bytes.hpp"

namespace hydrant::extensions {
namespace {

constexpr std::uint8_t is_v6_bit = 0x80;
constexpr std::uint8_t has_details_bit = 0x40;
constexpr std::uint8_t shared_bits = 0x1f;

constexpr std::size_t longest_hop = 1 + 16 + 9;  // the first byte, an IPv6 address, and the details

using AddressBytes = std::array<std::uint8_t, 16>;

void each_hop(ByteView packed, auto visit) {
  AddressBytes address{};
  for (ByteReader in(packed); in.left() > 0;) {
    const std::uint8_t head = in.u8();
    const std::size_t size = (head & is_v6_bit) != 0 ? 16 : 4;
    for (std::size_t at = head & shared_bits; at < size; ++at) address[at] = in.u8();
    rsvp::Hop hop = rsvp::Hop::strict(IpAddress::from_bytes({address.data(), size}));
    if ((head & has_details_bit) != 0) {
      hop.kind = static_cast<rsvp::Hop::Kind>(in.u8());
      hop.loose = in.u8() != 0;
      hop.upstream = in.u8() != 0;
      hop.flags = in.u8();
      hop.prefix = in.u8();
      hop.number = in.u32();
    }
    visit(hop);
  }
}

}  // namespace

PackedRoute::PackedRoute(const rsvp::Route& route) {
  absl::FixedArray<std::uint8_t, 16 * longest_hop> buffer(route.size() * longest_hop);
  std::uint8_t* out = buffer.data();
  AddressBytes before{};
  for (const rsvp::Hop& hop : route) {
    const ByteView address = hop.address.bytes();
    const bool has_details = hop.kind != rsvp::Hop::Kind::address || hop.loose || hop.upstream ||
                             hop.flags != 0 || hop.prefix != 8 * address.size() || hop.number != 0;
    std::size_t at = 0;
    while (at < address.size() && address[at] == before[at]) ++at;
    *out++ = (hop.address.is_v6() ? is_v6_bit : 0) | (has_details ? has_details_bit : 0) | at;
    for (; at < address.size(); ++at) {
      before[at] = address[at];
      *out++ = address[at];
    }
    if (!has_details) continue;
    *out++ = static_cast<std::uint8_t>(hop.kind);
    *out++ = hop.loose;
    *out++ = hop.upstream;
    *out++ = hop.flags;
    *out++ = hop.prefix;
    for (const int shift : {24, 16, 8, 0}) *out++ = hop.number >> shift;
  }
  bytes_.assign(buffer.data(), out);
  bytes_.shrink_to_fit();
}

rsvp::Route PackedRoute::unpack() const {
  rsvp::Route route;
  route.reserve(bytes_.size() / 2);
  each_hop(bytes_, [&route](const rsvp::Hop& hop) { route.push_back(hop); });
  return route;
}

std::size_t PackedRoute::wire_size() const {
  std::size_t size = extensions::wire_size(rsvp::Route());
  each_hop(bytes_, [&size](const rsvp::Hop& hop) { size += extensions::wire_size(hop); });
  return size;
}

}  // namespace hydrant::extensions

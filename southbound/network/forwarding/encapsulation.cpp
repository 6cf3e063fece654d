#include "southbound/network/forwarding/encapsulation.hpp"

#include "support/bytes.hpp"

namespace hydrant::forwarding {
namespace {

// A label stack entry has a 20-bit label, a 3-bit traffic class, the bottom-of-stack bit and an
// 8-bit TTL (RFC 3032, 2.1).
constexpr std::size_t entry_size = 4;
constexpr std::uint32_t class_and_bottom_bits = 0xf00;
constexpr std::uint32_t bottom_bit = 0x100;

// An inner label carries a 16-bit number. The label's top four bits give the kind of number. They
// are never zero, so an inner label is never one of the reserved labels 0 to 15.
enum InnerLabelKind : std::uint32_t { half_of_vpn = 1, site_from_hub = 2, site_from_spoke = 3 };

struct InnerLabel {
  std::uint32_t kind = 0;
  std::uint16_t number = 0;
  bool is_bottom = false;
};

std::uint32_t entry_of(TopLabel top) {
  return top.label.value() << 12U | top.ttl;
}

std::uint32_t entry_of(InnerLabel inner) {
  return inner.kind << 28U | std::uint32_t{inner.number} << 12U |
         (inner.is_bottom ? bottom_bit : 0) | 255U;
}

InnerLabel inner_label_in(std::uint32_t entry) {
  return {entry >> 28U, static_cast<std::uint16_t>(entry >> 12U), (entry & bottom_bit) != 0};
}

}  // namespace

void encapsulate(Bytes& packet, std::uint64_t flow_hash, TopLabel top,
                 const ServiceLabels& service) {
  const std::uint32_t vpn = service.vpn.value();
  const InnerLabelKind site = service.sender == SiteRole::hub ? site_from_hub : site_from_spoke;
  packet.insert(packet.begin(), encapsulation_size, 0);
  ByteWriter out(packet);
  // RFC 7510, 3: the source port is in the dynamic range, and carries 14 bits of entropy.
  out.patch(0, 0xc000U | (flow_hash & 0x3fffU), 2);
  out.patch(2, mpls_in_udp_port, 2);
  out.patch(4, packet.size(), 2);
  std::size_t offset = udp_header_size;
  for (const std::uint32_t entry :
       {entry_of(top), entry_of(InnerLabel{half_of_vpn, static_cast<std::uint16_t>(vpn >> 16U)}),
        entry_of(InnerLabel{half_of_vpn, static_cast<std::uint16_t>(vpn)}),
        entry_of(InnerLabel{site, service.destination.value(), true})}) {
    out.patch(offset, entry, entry_size);
    offset += entry_size;
  }
}

std::optional<TopLabel> read_top_label(ByteView datagram) {
  ByteReader in(datagram);
  in.take(2);  // source port
  const std::uint16_t port = in.u16();
  const std::size_t length = in.u16();
  in.take(2);  // checksum
  const std::uint32_t entry = in.u32();
  if (in.overran() || port != mpls_in_udp_port || length != datagram.size()) return std::nullopt;
  return TopLabel{rsvp::Label(entry >> 12U), static_cast<std::uint8_t>(entry)};
}

void swap_top_label(Bytes& datagram, TopLabel top) {
  const std::uint32_t old = ByteReader(ByteView(datagram).subspan(udp_header_size)).u32();
  ByteWriter out(datagram);
  out.patch(udp_checksum_offset, 0, 2);
  out.patch(udp_header_size, entry_of(top) | (old & class_and_bottom_bits), entry_size);
}

std::optional<ServiceLabels> decapsulate(Bytes& datagram) {
  ByteReader in(datagram);
  in.take(udp_header_size);
  const bool has_one_label = (in.u32() & bottom_bit) != 0;
  const InnerLabel high = inner_label_in(in.u32());
  const InnerLabel low = inner_label_in(in.u32());
  const InnerLabel site = inner_label_in(in.u32());
  const bool names_vpn =
      high.kind == half_of_vpn && low.kind == half_of_vpn && !high.is_bottom && !low.is_bottom;
  const bool names_site =
      site.is_bottom && (site.kind == site_from_hub || site.kind == site_from_spoke);
  if (has_one_label || !names_vpn || !names_site) return std::nullopt;
  datagram.erase(datagram.begin(), datagram.begin() + encapsulation_size);
  return ServiceLabels{VpnId(std::uint32_t{high.number} << 16U | low.number), HoseId(site.number),
                       site.kind == site_from_hub ? SiteRole::hub : SiteRole::spoke};
}

}  // namespace hydrant::forwarding

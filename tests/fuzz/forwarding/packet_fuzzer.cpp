// Fuzzes the packet parsers with arbitrary bytes, as an IP packet from a site and as a labelled
// datagram from a link.
#include "southbound/network/forwarding/customer_packet.hpp"
#include "southbound/network/forwarding/encapsulation.hpp"
#include "support/bytes.hpp"
#include "tests/fuzz/require.hpp"

namespace {

using namespace hydrant;
using namespace hydrant::forwarding;
using fuzz::require;

void from_site(const Bytes& packet) {
  const std::optional<IpHeader> header = read_ip_header(packet);
  if (!header || packet.size() > UINT16_MAX - encapsulation_size) return;
  require(packet.size() >= smallest_ip_packet, "a packet has a whole header");

  const TopLabel top{rsvp::Label(16), header->ttl};
  const ServiceLabels service{VpnId(0x12345678), HoseId(9), SiteRole::spoke};
  Bytes carried = packet;
  encapsulate(carried, 0, top, service);
  require(read_top_label(carried) == top && decapsulate(carried) == service && carried == packet,
          "the egress gets what the ingress sent");

  const auto ttl = static_cast<std::uint8_t>(header->ttl - 1);
  set_ip_ttl(carried, ttl);
  const std::optional<IpHeader> later = read_ip_header(carried);
  require(later && later->ttl == ttl && later->source == header->source &&
              later->destination == header->destination,
          "a new TTL leaves the packet sound");
}

void from_link(const Bytes& datagram) {
  if (!read_top_label(datagram)) return;
  const TopLabel next{rsvp::Label(0xfffff), 1};
  Bytes swapped = datagram;
  swap_top_label(swapped, next);
  require(read_top_label(swapped) == next, "a swap sets the top label");

  Bytes popped = datagram;
  const std::optional<ServiceLabels> service = decapsulate(popped);
  require(decapsulate(swapped) == service, "a swap leaves the VPN and the site");
  if (service) {
    from_site(popped);
    return;
  }
  require(popped == datagram, "a stack that is refused is left as it was");
}

// Corrects the IPv4 length and checksum, because few random inputs would pass those checks.
Bytes as_whole_v4(Bytes packet) {
  if (packet.size() < smallest_ip_packet) return packet;
  ByteWriter out(packet);
  out.patch(2, packet.size(), 2);
  out.patch(10, 0, 2);
  const std::size_t size = std::min(packet.size(), (packet[0] & 0xfU) * std::size_t{4});
  out.patch(10, internet_checksum(std::span(packet).first(size)), 2);
  return packet;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const Bytes bytes(data, data + size);
  from_site(bytes);
  from_site(as_whole_v4(bytes));
  from_link(bytes);
  return 0;
}

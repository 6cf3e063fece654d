#include "southbound/rsvp/codec/objects.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "support/bytes.hpp"

namespace hydrant::rsvp {
namespace {

constexpr double bytes_per_kbit = 125;
constexpr std::uint32_t ip_header_size = 20;  // the smallest packet's size (RFC 2210, 3.1)

}  // namespace

Traffic Traffic::of(Bandwidth rate) {
  const auto bytes = static_cast<float>(static_cast<double>(rate.kbps()) * bytes_per_kbit);
  Traffic traffic{.rate = bytes, .bucket = 1500, .peak = bytes, .min_unit = ip_header_size};
  if (traffic.bandwidth() != rate) traffic.exact = rate;
  return traffic;
}

Bandwidth Traffic::bandwidth() const {
  return exact ? *exact : Bandwidth::from_kbps(std::llround(rate / bytes_per_kbit));
}

Hop Hop::unnumbered(const IpAddress& router, std::uint32_t interface) {
  return {.kind = Kind::unnumbered, .address = router, .number = interface};
}

Hop Hop::label(Label label) {
  return {.kind = Kind::label, .prefix = 1, .number = label.value()};
}

Hop Hop::component(ComponentId id) {
  return {.kind = Kind::component_id, .number = id.value()};
}

Bytes default_adspec() {
  constexpr auto unlimited = std::bit_cast<std::uint32_t>(std::numeric_limits<float>::infinity());
  constexpr std::uint32_t words[] = {
      10,                     // version 0, and the number of words that follow
      0x01000008,             // the general parameters
      0x04000001, 0,          // hop count
      0x06000001, unlimited,  // path bandwidth
      0x08000001, 0,          // least latency
      0x0a000001, 1500,       // path MTU
      0x05000000,             // the controlled-load service, with no parameters
  };
  Bytes body;
  for (const std::uint32_t word : words) ByteWriter(body).u32(word);
  return body;
}

std::optional<std::uint32_t> path_mtu_in(ByteView adspec) {
  constexpr std::uint8_t composed_mtu = 10;
  constexpr std::size_t word = 4;
  ByteReader in(adspec);
  in.take(word + 2);  // the message header, and the number and flags of the first fragment
  ByteReader parameters(in.take(word * in.u16()));
  while (parameters.left() > 0) {
    const std::uint8_t parameter = parameters.u8();
    parameters.take(1);  // its flags
    ByteReader value(parameters.take(word * parameters.u16()));
    if (parameter == composed_mtu && value.left() == word) return value.u32();
  }
  return std::nullopt;
}

}  // namespace hydrant::rsvp

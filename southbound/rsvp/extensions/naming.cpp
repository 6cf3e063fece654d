#include "southbound/rsvp/extensions/naming.hpp"

#include <algorithm>
#include <array>

namespace hydrant::extensions {
namespace {

using rsvp::Sender;
using rsvp::Session;

constexpr std::uint32_t scoped_multicast = 0xef000000;  // 239.0.0.0/8, RFC 2365

// Returns `number` as an extended tunnel ID, which must have the address family of the egress.
IpAddress as_address(std::uint32_t number, const IpAddress& egress) {
  const IpAddress v4 = IpAddress::v4(number);
  if (!egress.is_v6()) return v4;
  std::array<std::uint8_t, 16> bytes{};
  std::ranges::copy(v4.bytes(), bytes.end() - 4);
  return IpAddress::from_bytes(bytes);
}

// Returns a number for one part of a VPN, such as a receiving site. Multiplying by a large odd
// constant gives each part a different number, far from the numbers of VPNs with nearby IDs.
std::uint32_t number_within(VpnId vpn, std::uint32_t part) {
  return vpn.value() + part * 0x9e3779b1U;
}

}  // namespace

Session vpn_session(VpnId vpn, const IpAddress& extended_tunnel_id) {
  return {.kind = Session::Kind::p2mp,
          .destination = IpAddress::v4(scoped_multicast | (vpn.value() & 0xffffffU)),
          .extended_tunnel_id = extended_tunnel_id,
          .tunnel_id = static_cast<std::uint16_t>(vpn.value() >> 24U)};
}

VpnId vpn_of(const Session& vpn_session) {
  std::uint32_t id = vpn_session.tunnel_id;
  for (const std::uint8_t byte : vpn_session.destination.bytes().last(3)) id = id << 8U | byte;
  return VpnId(id);
}

Session pipe_session(const rsvp::LspEnds& ends, const IpAddress& egress) {
  const unsigned source = ends.source.value();
  const unsigned destination = ends.destination.value();
  const unsigned low_bytes = source % 256 * 256 + destination % 256;
  const unsigned high_bytes = source / 256 * 256 + destination / 256;
  return {.destination = egress,
          .extended_tunnel_id = as_address(number_within(ends.vpn, high_bytes), egress),
          .tunnel_id = static_cast<std::uint16_t>(low_bytes)};
}

Session sink_session(const rsvp::LspEnds& ends, const IpAddress& egress) {
  const std::uint32_t number = number_within(ends.vpn, ends.destination.value());
  return {.destination = egress,
          .extended_tunnel_id = as_address(std::max(number, 1U), egress),
          .tunnel_id = ends.destination.value()};
}

IpAddress zero_like(const IpAddress& address) {
  return as_address(0, address);
}

std::optional<rsvp::LspEnds> ends_of(const LspName& name,
                                     const std::optional<rsvp::LspEnds>& stated) {
  switch (name.sender.kind) {
    case Sender::Kind::hose_specific:
    case Sender::Kind::vpn_specific:
      return rsvp::LspEnds{vpn_of(name.session), name.sender.hose};
    case Sender::Kind::extended:
      return rsvp::LspEnds{name.sender.vpn, name.sender.hose};
    default:
      return stated;
  }
}

bool allows_merging(const rsvp::Path& path) {
  return path.style && path.lsp_attributes &&
         (path.lsp_attributes->flags & rsvp::LspAttributes::merge_allowed) != 0;
}

}  // namespace hydrant::extensions

#include <algorithm>

#include "southbound/network/router/router_context.hpp"

namespace hydrant::router {
namespace {

using rsvp::ErrorCode;
using rsvp::ErrorSpec;
using rsvp::Hop;

constexpr std::uint16_t ipv4_l3pid = 0x0800;
constexpr std::uint16_t ipv6_l3pid = 0x86dd;
constexpr std::uint16_t mpls_l3pid = 0x8847;

// The class and C-Type of RFC 4875's IPv4 template, as "Unknown object C-Type" gives them.
constexpr std::uint16_t p2mp_template = 11 << 8 | 12;

// RFC 3209, 4.2.4, and RFC 3473, 2.1.1. These routers switch packets and nothing else.
std::optional<std::uint16_t> check_label_request(const rsvp::LabelRequest& request) {
  constexpr unsigned packet_encoding = 1, first_packet_switching = 1, last_packet_switching = 4;
  if (!request.generalized) {
    const bool is_carried =
        request.l3pid == ipv4_l3pid || request.l3pid == ipv6_l3pid || request.l3pid == mpls_l3pid;
    return is_carried ? std::nullopt : std::optional(rsvp::error_value::unsupported_l3pid);
  }
  if (*request.generalized / 256U != packet_encoding)
    return rsvp::error_value::unsupported_encoding;
  const unsigned switching = *request.generalized % 256U;
  if (switching < first_packet_switching || switching > last_packet_switching) {
    return rsvp::error_value::unsupported_switching;
  }
  return std::nullopt;
}

}  // namespace

bool RouterContext::is_from_ce(const rsvp::Path& path, NeighbourId from) const {
  if (interface_of(from)) return false;
  const LspName name = extensions::name_of(path);
  if (!extensions::ends_of(name, path.ends)) {
    // It names no VPN, like those of the standard profile, so only its sender tells.
    const auto has_joined = [from](const auto& entry) { return entry.second.neighbour == from; };
    return std::ranges::any_of(attached_ces, has_joined);
  }
  return !may_be_agent(from) || !path.generation ||
         name.sender.kind == rsvp::Sender::Kind::extended;
}

std::optional<ErrorSpec> RouterContext::validate_path(const rsvp::Path& path) const {
  using Kind = rsvp::Sender::Kind;
  const Kind kind = path.senders.front().sender.kind;
  // Multicast LSPs share labels, and no router here copies packets.
  if (kind == Kind::p2mp) return error(ErrorCode::unknown_ctype, p2mp_template);
  const bool is_hose_lsp = kind == Kind::hose_specific || kind == Kind::vpn_specific;
  const bool is_p2mp = path.session.kind == rsvp::Session::Kind::p2mp;
  if (is_hose_lsp != is_p2mp || is_p2mp == path.leaves.empty()) {
    return routing_problem(rsvp::error_value::no_route);
  }
  if (const auto problem =
          path.label_request ? check_label_request(*path.label_request) : std::nullopt) {
    return routing_problem(*problem);
  }
  for (const rsvp::SenderDescriptor& sender : path.senders) {
    if (is_loop(sender.recorded)) return routing_problem(rsvp::error_value::routing_loop);
  }
  return std::nullopt;
}

bool RouterContext::is_loop(const rsvp::Route& recorded) const {
  return std::ranges::any_of(recorded, [this](const Hop& hop) {
    return extensions::is_place(hop) && interfaces.is_own(hop.address);
  });
}

}  // namespace hydrant::router

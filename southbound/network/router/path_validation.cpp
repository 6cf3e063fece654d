// The checks that a Path must pass before the router creates any state for it.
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

// The error value for "Unknown object C-Type" that names RFC 4875's IPv4 SENDER_TEMPLATE. The class
// is in the high byte and the C-Type in the low byte.
constexpr std::uint16_t p2mp_template = 11 << 8 | 12;

// Returns the error value for a "Routing Problem" PathErr if the label request is for a protocol or
// a kind of switching that this router does not support (RFC 3209, 4.2.4, and RFC 3473, 2.1.1).
std::optional<std::uint16_t> check_label_request(const rsvp::LabelRequest& request) {
  constexpr unsigned packet_encoding = 1;
  constexpr unsigned first_packet_switching = 1;  // PSC-1
  constexpr unsigned last_packet_switching = 4;   // PSC-4
  if (!request.generalized) {
    const bool is_carried =
        request.l3pid == ipv4_l3pid || request.l3pid == ipv6_l3pid || request.l3pid == mpls_l3pid;
    return is_carried ? std::nullopt : std::optional(rsvp::error_value::unsupported_l3pid);
  }
  const unsigned encoding = *request.generalized / 256U;
  const unsigned switching = *request.generalized % 256U;
  if (encoding != packet_encoding) return rsvp::error_value::unsupported_encoding;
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
    // This Path names no VPN, but an agent that uses the standard profile sends such Paths too. The
    // Path therefore counts as a CE's only if its sender has asked for a hose at this PE.
    const auto has_joined = [from](const auto& entry) { return entry.second.neighbour == from; };
    return std::ranges::any_of(attached_ces, has_joined);
  }
  return !may_be_agent(from) || !path.generation ||
         name.sender.kind == rsvp::Sender::Kind::extended;
}

std::optional<ErrorSpec> RouterContext::validate_path(const rsvp::Path& path) const {
  using Kind = rsvp::Sender::Kind;
  const Kind kind = path.senders.front().sender.kind;
  // A multicast LSP needs routers to replicate packets, which these routers cannot do.
  if (kind == Kind::p2mp) return error(ErrorCode::unknown_ctype, p2mp_template);
  // A Hose LSP must have a P2MP session and sub-LSPs. Any other LSP must have neither.
  const bool is_hose_lsp = kind == Kind::hose_specific || kind == Kind::vpn_specific;
  const bool is_p2mp = path.session.kind == rsvp::Session::Kind::p2mp;
  if (is_hose_lsp != is_p2mp || is_p2mp == path.leaves.empty()) {
    return routing_problem(rsvp::error_value::no_route);
  }
  if (path.label_request) {
    if (const auto problem = check_label_request(*path.label_request)) {
      return routing_problem(*problem);
    }
  }
  for (const rsvp::SenderDescriptor& sender : path.senders) {
    if (is_loop(sender.recorded)) return routing_problem(rsvp::error_value::routing_loop);
  }
  return std::nullopt;
}

bool RouterContext::is_loop(const rsvp::Route& recorded) const {
  return std::ranges::any_of(recorded, [this](const Hop& hop) {
    return extensions::names_node_or_link(hop) && interfaces.is_own(hop.address);
  });
}

}  // namespace hydrant::router

#include "southbound/network/router/router_context.hpp"

#include <algorithm>

namespace hydrant::router {
namespace {

using rsvp::ErrorCode;
using rsvp::ErrorSpec;
using rsvp::Hop;
using Tlv = rsvp::InterfaceTlv;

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

// RFC 3209, 4.4.3. A router has one set of labels for all its interfaces.
Hop recorded_label(const rsvp::Path& path, rsvp::Label label) {
  Hop hop = Hop::label(label);
  hop.flags = Hop::global_label;
  if (is_generalized(path)) hop.prefix = 2;
  return hop;
}

void record_component(rsvp::Route& route, const LaneConfig& lane, bool upstream) {
  if (!lane.component) return;
  route.push_back(lane.address.is_unspecified()
                      ? Hop::component(*lane.component)
                      : Hop{.kind = Hop::Kind::component_address, .address = lane.address});
  route.back().upstream = upstream;
}

Tlv tlv_of(const LaneConfig& lane, const IpAddress& router_id, Tlv::Type if_unnumbered) {
  if (!lane.address.is_unspecified()) {
    return {lane.address.is_v6() ? Tlv::Type::ipv6 : Tlv::Type::ipv4, lane.address};
  }
  return {if_unnumbered, router_id.is_v6() ? IpAddress() : router_id, lane.component->value()};
}

}  // namespace

rsvp::RsvpHop resv_hop_for(const rsvp::Path& path) {
  return {.handle = path.hop.handle, .interfaces = path.hop.interfaces};
}

bool is_generalized(const rsvp::Path& path) {
  return path.label_request && path.label_request->generalized;
}

bool records_resources(const rsvp::Path& path) {
  return path.attribute && (path.attribute->flags & rsvp::SessionAttribute::record_labels) != 0;
}

Pop pop_of(rsvp::Label label, const std::optional<rsvp::Ends>& ends) {
  return ends ? Pop{label, ends->vpn, ends->destination} : Pop{label};
}

RouterContext::RouterContext(Config given)
    : config(std::move(given)), speaker(config.session), labels(config.labels) {
  interfaces.configure(config, speaker);
}

bool RouterContext::send(NeighbourId to, const rsvp::Message& message) {
  const bool sent = speaker.send(to, message).has_value();
  if (!sent) ++unsent;
  return sent;
}

std::optional<InterfaceId> RouterContext::interface_of(NeighbourId neighbour) const {
  const InterfaceId interface = speaker.neighbour(neighbour).interface;
  const bool is_backbone =
      interface != rsvp::routed && interface.value() <= interfaces.ids().size();
  if (!is_backbone || interfaces[interface].neighbour != neighbour) return std::nullopt;
  return interface;
}

bool RouterContext::is_reachable(NeighbourId neighbour) const {
  const auto interface = interface_of(neighbour);
  return !interface || interfaces[*interface].is_up();
}

bool RouterContext::may_be_agent(NeighbourId neighbour) const {
  const std::vector<IpAddress>& listed = config.session.agents;
  return !interface_of(neighbour) &&
         (listed.empty() || std::ranges::count(listed, speaker.neighbour(neighbour).address) > 0);
}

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

ErrorSpec RouterContext::error(ErrorCode code, std::uint16_t value) const {
  return {.node = router_id(), .code = code, .value = value};
}

ErrorSpec RouterContext::routing_problem(std::uint16_t value) const {
  return error(ErrorCode::routing_problem, value);
}

ErrorSpec RouterContext::style_conflict_error(rsvp::Style style) const {
  return error(ErrorCode::conflicting_style, static_cast<std::uint16_t>(style));
}

ErrorSpec RouterContext::unsupported_service_error() const {
  return error(ErrorCode::traffic_control, rsvp::error_value::service_unsupported);
}

ErrorSpec RouterContext::dead_lane_error(LaneIndex lane, bool of_vpn) const {
  ErrorSpec spec = routing_problem(rsvp::error_value::no_route);
  if (of_vpn) extensions::append_tlvs(spec.interfaces, interfaces.name_of(lane));
  return spec;
}

ErrorSpec RouterContext::full_lane_error(LaneIndex lane, bool of_vpn) const {
  if (!of_vpn) return error(ErrorCode::admission_control, rsvp::error_value::bandwidth_unavailable);
  ErrorSpec spec = error(ErrorCode::insufficient_resources);
  extensions::append_tlvs(spec.interfaces, interfaces.name_of(lane));
  return spec;
}

void RouterContext::send_error_upstream(NeighbourId to, rsvp::PathErr error,
                                        const std::optional<rsvp::Ends>& entry) {
  if (!entry || error.error.code != ErrorCode::insufficient_resources) {
    send(to, std::move(error));
    return;
  }
  const rsvp::SenderDescriptor& sender = error.senders.front();
  rsvp::Flow flow{.flowspec = sender.tspec.value_or(rsvp::Traffic()), .filter = sender.sender};
  if (error.generation) flow.state = rsvp::LeafState{*error.generation};
  const rsvp::ResvErr refusal{.session = error.session, .error = error.error, .flows = {flow}};
  send(to, refusal);
  const auto ce = attached_ces.find({entry->vpn, entry->source});
  if (ce != attached_ces.end()) send(ce->second.neighbour, refusal);
}

void RouterContext::force_next_resv(NeighbourId agent, const LspName& name, std::uint8_t piece) {
  speaker.abandon(
      agent,
      rsvp::ResvTear{.session = name.session, .piece = piece, .flows = {{.filter = name.sender}}});
}

void RouterContext::tear_down(const LspName& owner, NeighbourId to, rsvp::PathTear tear) {
  const TeardownTracker::NeighbourLsp awaited{to, extensions::name_of(tear)};
  const bool is_confirmed = tear.generation.has_value() && is_reachable(to);
  if (send(to, std::move(tear)) && is_confirmed) {
    teardowns.await(owner, awaited, now);
  } else {
    teardowns.stop_awaiting(awaited);
  }
}

rsvp::RsvpHop RouterContext::path_hop_for(LaneIndex lane, std::optional<LaneIndex> reverse) const {
  rsvp::RsvpHop hop{.handle = interfaces[lane].interface.value()};
  if (!interfaces[lane].config.component) return hop;
  hop.interfaces.push_back(
      tlv_of(interfaces[lane].config, router_id(), Tlv::Type::component_downstream));
  if (reverse) {
    hop.interfaces.push_back(
        tlv_of(interfaces[*reverse].config, router_id(), Tlv::Type::component_upstream));
  }
  return hop;
}

// RFC 3473, 8.1.2: one TLV serves both directions. Of two whose types do not tell them apart,
// downstream is first.
std::optional<LaneIndex> RouterContext::lane_named_in(InterfaceId interface,
                                                      const rsvp::RsvpHop& hop,
                                                      bool upstream) const {
  const auto known = std::ranges::count_if(hop.interfaces, &Tlv::is_known);
  const auto first = std::ranges::find_if(hop.interfaces, &Tlv::is_known);
  for (const Tlv& tlv : hop.interfaces) {
    if (!tlv.is_known()) continue;
    const bool is_upstream = tlv.type == Tlv::Type::component_upstream ||
                             (tlv.type != Tlv::Type::component_downstream && &tlv != &*first);
    if (is_upstream != upstream && known > 1) continue;
    const bool is_numbered = tlv.type == Tlv::Type::ipv4 || tlv.type == Tlv::Type::ipv6;
    return is_numbered ? interfaces.find(interface, tlv.address)
                       : interfaces.find(interface, ComponentId(tlv.id));
  }
  return std::nullopt;
}

rsvp::Route RouterContext::record_route_in_path(const rsvp::Path& path, LaneIndex lane,
                                                std::optional<LaneIndex> reverse) const {
  const rsvp::SenderDescriptor& sender = path.senders.front();
  if (sender.recorded.empty()) return {};
  rsvp::Route route;
  route.reserve(sender.recorded.size() + 1);
  route.push_back(Hop::strict(interfaces.interface_of(lane).config.address));
  if (records_resources(path)) {
    record_component(route, interfaces[lane].config, false);
    if (reverse) record_component(route, interfaces[*reverse].config, true);
    if (sender.upstream_label) {
      route.emplace_back(recorded_label(path, *sender.upstream_label)).upstream = true;
    }
  }
  route.insert(route.end(), sender.recorded.begin(), sender.recorded.end());
  return route;
}

rsvp::Route RouterContext::record_route_in_resv(const rsvp::Path& path, NeighbourId upstream,
                                                std::optional<rsvp::Label> label,
                                                const rsvp::Route& downstream) const {
  const auto interface = interface_of(upstream);
  rsvp::Route route;
  route.reserve(downstream.size() + 1);
  route.push_back(Hop::strict(interface ? interfaces[*interface].config.address : router_id()));
  if (records_resources(path)) {
    for (const bool reverse : {false, true}) {
      if (reverse && !path.senders.front().upstream_label) break;
      const auto lane = interface ? lane_named_in(*interface, path.hop, reverse) : std::nullopt;
      if (lane) record_component(route, interfaces[*lane].config, reverse);
    }
    if (label) route.push_back(recorded_label(path, *label));
  }
  route.insert(route.end(), downstream.begin(), downstream.end());
  return route;
}

Exit RouterContext::out_segment(LaneIndex index, rsvp::Label label,
                                const SharingGroup& group) const {
  const Lane& lane = interfaces[index];
  return {lane.interface, lane.config.component, label, group,
          lane.reservations.reserved_for(group)};
}

}  // namespace hydrant::router

// The objects in which a router names itself and its links: RSVP_HOP and RECORD_ROUTE.
#include <algorithm>

#include "southbound/network/router/router_context.hpp"

namespace hydrant::router {
namespace {

using rsvp::Hop;
using Tlv = rsvp::InterfaceTlv;

// Returns a label subobject (RFC 3209, 4.4.3). It is flagged as global because a router has one
// label space for all its interfaces.
Hop recorded_label(const rsvp::Path& path, rsvp::Label label) {
  Hop hop = Hop::label(label);
  hop.flags = Hop::global_label;
  // In a label subobject, `prefix` holds the label's C-Type.
  constexpr std::uint8_t generalized_label_ctype = 2;
  if (is_generalized(path)) hop.prefix = generalized_label_ctype;
  return hop;
}

void record_component(rsvp::Route& route, const LaneConfig& lane, bool upstream) {
  if (!lane.component) return;
  route.push_back(lane.address.is_unspecified()
                      ? Hop::component(*lane.component)
                      : Hop{.kind = Hop::Kind::component_address, .address = lane.address});
  route.back().upstream = upstream;
}

// Returns the IF_ID TLV that names a component of a bundle.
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

// If the RSVP_HOP has a single TLV, that TLV applies to both directions (RFC 3473, 8.1.2). If it
// has two, and their types do not give the direction, the first is the downstream one.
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
      route.push_back(recorded_label(path, *sender.upstream_label));
      route.back().upstream = true;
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

}  // namespace hydrant::router

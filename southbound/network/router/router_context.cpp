#include "southbound/network/router/router_context.hpp"

#include <algorithm>

#include "southbound/rsvp/extensions/dead_links.hpp"

namespace hydrant::router {
namespace {

using rsvp::ErrorCode;
using rsvp::ErrorSpec;

}  // namespace

bool is_generalized(const rsvp::Path& path) {
  return path.label_request && path.label_request->generalized;
}

bool records_resources(const rsvp::Path& path) {
  return path.attribute && (path.attribute->flags & rsvp::SessionAttribute::record_labels) != 0;
}

Pop pop_of(rsvp::Label label, const std::optional<rsvp::LspEnds>& ends) {
  return ends ? Pop{label, ends->vpn, ends->destination} : Pop{label};
}

RouterContext::RouterContext(Config given)
    : config(std::move(given)), speaker(config.session), labels(config.labels) {
  interfaces.configure(config, speaker);
}

bool RouterContext::send(NeighbourId to, const rsvp::Message& message) {
  return speaker.send(to, message).has_value();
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
                                        const std::optional<rsvp::LspEnds>& head_end_of) {
  if (!head_end_of || error.error.code != ErrorCode::insufficient_resources) {
    send(to, std::move(error));
    return;
  }
  const rsvp::SenderDescriptor& sender = error.senders.front();
  rsvp::Flow flow{.flowspec = sender.tspec.value_or(rsvp::Traffic()), .filter = sender.sender};
  if (error.generation) flow.state = rsvp::LeafState{*error.generation};
  const rsvp::ResvErr refusal{.session = error.session, .error = error.error, .flows = {flow}};
  send(to, refusal);
  const auto ce = attached_ces.find({head_end_of->vpn, head_end_of->source});
  if (ce != attached_ces.end()) send(ce->second.neighbour, refusal);
}

void RouterContext::force_next_resv(NeighbourId agent, const LspName& name, std::uint8_t piece) {
  speaker.abandon(
      agent,
      rsvp::ResvTear{.session = name.session, .piece = piece, .flows = {{.filter = name.sender}}});
}

void RouterContext::tear_down(const LspName& owner, NeighbourId to, rsvp::PathTear tear) {
  const TeardownTracker::NeighbourLsp awaited{to, extensions::name_of(tear)};
  const bool expects_confirmation = tear.generation.has_value() && is_reachable(to);
  const bool is_sent = send(to, std::move(tear));
  if (is_sent && expects_confirmation) {
    teardowns.await(owner, awaited, now);
  } else {
    teardowns.stop_awaiting(awaited);
  }
}

OutSegment RouterContext::out_segment(LaneIndex index, rsvp::Label label,
                                      const SharingGroup& group) const {
  const Lane& lane = interfaces[index];
  return {lane.interface, lane.config.component, label, group,
          lane.reservations.reserved_for(group)};
}

}  // namespace hydrant::router

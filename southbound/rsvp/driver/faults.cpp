#include "southbound/rsvp/driver/faults.hpp"

#include "southbound/rsvp/codec/error_text.hpp"

namespace hydrant::rsvp_driver {
namespace {

using rsvp::ErrorCode;

constexpr auto reroute_code = static_cast<ErrorCode>(34);  // RFC 5710
// These are values of the error code "Notify" (RFC 4090, 6.5.1, and RFC 4736, 6.3).
constexpr std::uint16_t locally_repaired = 3;
constexpr std::uint16_t link_maintenance = 7;
constexpr std::uint16_t node_maintenance = 8;

std::string cause_of(const rsvp::ErrorSpec& error) {
  if (error.code == ErrorCode::insufficient_resources) return "it has too little bandwidth";
  if (asks_for_move(error)) {
    return "it asks for the LSP to be moved: " + rsvp::error_text(error);
  }
  // A router that does not know the drafts rejects their objects with one of these codes.
  const bool is_foreign =
      error.code == ErrorCode::unknown_class || error.code == ErrorCode::unknown_ctype;
  return fmt::format("it refuses the LSP: {}{}", rsvp::error_text(error),
                     is_foreign ? " (it may need the standard profile, or other code points)" : "");
}

bool says_route_is_broken(const rsvp::ErrorSpec& error) {
  if (asks_for_move(error)) return true;
  return error.code == ErrorCode::routing_problem &&
         (error.value == rsvp::error_value::no_route ||
          error.value == rsvp::error_value::bad_strict_node);
}

bool is_about_a_link(const rsvp::ErrorSpec& error) {
  return says_route_is_broken(error) || error.code == ErrorCode::admission_control ||
         error.code == ErrorCode::policy_control || error.code == ErrorCode::preempted;
}

void add_suspects(const Topology& topology, ArcId arc, Fault& fault) {
  for (const LaneId lane : topology.lanes_of(arc)) fault.suspects.push_back(lane);
}

}  // namespace

bool calls_for_action(const rsvp::ErrorSpec& error) {
  return error.code != ErrorCode::notify || error.value == locally_repaired ||
         error.value == link_maintenance || error.value == node_maintenance;
}

bool asks_for_move(const rsvp::ErrorSpec& error) {
  return error.code == ErrorCode::notify || error.code == reroute_code;
}

Fault fault_of_error(const AddressMap& addresses, const rsvp::ErrorSpec& error,
                     const LspRecord& lsp) {
  Fault fault{addresses.name_of(error.node), cause_of(error), addresses.lane_named_by(error)};
  if (fault.lane && error.code == ErrorCode::routing_problem) {
    return fault_of_dead_lane(addresses, *fault.lane);
  }
  if (says_route_is_broken(error)) fault.kind = FaultKind::link_down;
  if (fault.lane) fault.reason += " on " + addresses.text_of(*fault.lane);
  if (fault.lane || !is_about_a_link(error)) return fault;

  // The error names only a node, so the suspect is the link on which that node was to send the LSP
  // onward (RFC 3209, 4.3.4). If the node announces its own maintenance, the link into the node is
  // a suspect too.
  const Topology& topology = addresses.topology();
  const std::optional<NodeId> node = addresses.node_with(error.node);
  const bool is_about_node = error.code == ErrorCode::notify && error.value == node_maintenance;
  const std::vector<ArcId> route = arcs_of(addresses, lsp);
  for (const ArcId arc : route) {
    const bool enters = is_about_node && topology.head(arc) == node;
    if (enters || topology.tail(arc) == node) add_suspects(topology, arc, fault);
  }
  if (fault.suspects.empty() && fault.kind == FaultKind::link_down) {
    for (const ArcId arc : route) add_suspects(topology, arc, fault);
  }
  return fault;
}

Fault fault_of_broken_lsp(const AddressMap& addresses, const LspRecord& lsp,
                          std::string_view what) {
  Fault fault{.router = addresses.name_of(lsp.tunnel.head_end),
              .reason = fmt::format("its LSP to {} {}",
                                    addresses.name_of(lsp.sub_lsps.front().egress), what),
              .kind = FaultKind::link_down};
  for (const ArcId arc : arcs_of(addresses, lsp)) add_suspects(addresses.topology(), arc, fault);
  return fault;
}

Fault fault_of_dead_lane(const AddressMap& addresses, LaneId lane) {
  const Topology& topology = addresses.topology();
  return {topology.node(topology.tail(topology.lane(lane).arc)).name,
          addresses.text_of(lane) + " is down", lane, FaultKind::link_down};
}

Fault fault_of_silence(const AddressMap& addresses, const IpAddress& router) {
  return {.router = addresses.name_of(router),
          .reason = "it does not answer",
          .kind = FaultKind::unreachable};
}

std::vector<ArcId> arcs_of(const AddressMap& addresses, const LspRecord& lsp) {
  std::vector<ArcId> arcs;
  for (const extensions::PackedSubLspRoute& sub_lsp : lsp.sub_lsps) {
    for (const rsvp::Hop& hop : sub_lsp.route.unpack()) {
      if (const std::optional<ArcId> arc = addresses.arc_toward(hop)) arcs.push_back(*arc);
    }
  }
  return arcs;
}

}  // namespace hydrant::rsvp_driver

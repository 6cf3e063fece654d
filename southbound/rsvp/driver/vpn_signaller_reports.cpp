// What a signaller contributes to a report: the fault for a timeout, labels, and recorded routes.
#include <algorithm>

#include "southbound/rsvp/driver/faults.hpp"
#include "southbound/rsvp/driver/vpn_signaller.hpp"

namespace hydrant::rsvp_driver {

// If a router on the route of a waiting LSP is silent, the fault names that router instead of the
// head-end.
Fault VpnSignaller::timeout_at(const IpAddress& awaited) const {
  if (is_standard()) {
    if (const std::vector<Fault> faults = unanswered_lsps(); !faults.empty()) return faults.front();
  }
  const AddressMap& addresses = context_.neighbours.addresses();
  const Topology& topology = addresses.topology();
  for (const auto& [name, lsp] : installed_.lsps) {
    if (lsp.state != RecordState::sent || lsp.is_up()) continue;
    for (const ArcId arc : arcs_of(addresses, lsp)) {
      const IpAddress& router = topology.node(topology.head(arc)).router_id;
      if (context_.neighbours.is_silent(router)) return fault_of_silence(addresses, router);
    }
  }
  return {.router = addresses.name_of(awaited),
          .reason = "its LSPs were not confirmed in time",
          .kind = FaultKind::unreachable};
}

std::vector<Fault> VpnSignaller::unanswered_lsps() const {
  const NeighbourTable& neighbours = context_.neighbours;
  std::vector<Fault> faults;
  for (const auto& [name, lsp] : installed_.lsps) {
    if (lsp.state != RecordState::sent || lsp.is_up() || lsp.has_failed) continue;
    if (neighbours.is_silent(lsp.tunnel.head_end)) continue;
    faults.push_back(attribute_to_silent_egress(
        fault_of_broken_lsp(neighbours.addresses(), lsp, "has had no answer"), lsp));
  }
  return faults;
}

// When the egress of a plain LSP is dead, the error comes from the router before the egress. So if
// the egress is silent, this function makes the fault name the egress instead.
Fault VpnSignaller::attribute_to_silent_egress(Fault fault, const LspRecord& lsp) const {
  const IpAddress& egress = lsp.sub_lsps.front().egress;
  if (!is_standard() || !context_.neighbours.is_silent(egress)) return fault;
  Fault silence = fault_of_silence(context_.neighbours.addresses(), egress);
  fault.router = std::move(silence.router);
  fault.reason = std::move(silence.reason);
  return fault;
}

// The label of an LSP that is being replaced is reported until its successor has one.
std::vector<HeadEndLabel> VpnSignaller::labels() const {
  if (!is_standard()) return {};
  std::map<std::pair<HoseId, HoseId>, rsvp::Label> by_ends;
  for (const auto& [name, lsp] : installed_.lsps) {
    const std::pair ends(lsp.tunnel.source, lsp.tunnel.destination);
    if (lsp.state == RecordState::obsolete && by_ends.contains(ends)) continue;
    for (const auto& [piece, resv_piece] : lsp.resv_pieces) {
      if (resv_piece.label) by_ends[ends] = *resv_piece.label;
    }
  }
  std::vector<HeadEndLabel> labels;
  labels.reserve(by_ends.size());
  for (const auto& [ends, label] : by_ends) {
    labels.push_back({ends.first, ends.second, label.value()});
  }
  return labels;
}

std::vector<LaneId> VpnSignaller::recorded() const {
  std::vector<LaneId> lanes;
  for (const auto& [name, lsp] : installed_.lsps) {
    for (const auto& [piece, resv_piece] : lsp.resv_pieces) {
      context_.neighbours.addresses().append_lanes(lanes, resv_piece.recorded.unpack());
    }
  }
  std::ranges::sort(lanes);
  lanes.erase(std::unique(lanes.begin(), lanes.end()), lanes.end());
  return lanes;
}

}  // namespace hydrant::rsvp_driver

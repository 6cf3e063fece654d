// How a signaller's records follow the routers' answers, errors and restarts.
#include <algorithm>

#include "southbound/rsvp/driver/faults.hpp"
#include "southbound/rsvp/driver/message_conversion.hpp"
#include "southbound/rsvp/driver/vpn_signaller.hpp"

namespace hydrant::rsvp_driver {

bool VpnSignaller::on_sync_end(const IpAddress& pe, std::uint64_t serial) {
  const auto state_sync = syncs_.find(pe);
  if (state_sync == syncs_.end() || state_sync->second.serial != serial) return false;
  InstalledState& found = state_sync->second.found;
  installed_.hoses.merge(found.hoses);
  installed_.lsps.merge(found.lsps);
  installed_.generation = std::max(installed_.generation, found.generation);
  syncs_.erase(state_sync);
  return true;
}

bool VpnSignaller::on_recovered(const IpAddress& pe, const rsvp::Path& path) {
  const auto state_sync = syncs_.find(pe);
  if (state_sync == syncs_.end()) return false;
  std::optional<LspRecord> lsp = adopted_lsp_of(path);
  if (!lsp) return false;
  InstalledState& found = state_sync->second.found;
  found.generation = std::max(found.generation, lsp->generation);
  LspRecord& known = found.lsps[extensions::name_of(path)];
  if (lsp->generation >= known.generation) known = std::move(*lsp);
  return true;
}

bool VpnSignaller::on_hose(const HoseName& name, HoseSpec spec, Generation generation) {
  if (const auto state_sync = syncs_.find(name.pe); state_sync != syncs_.end()) {
    InstalledState& found = state_sync->second.found;
    found.generation = std::max(found.generation, generation);
    HoseRecord& known = found.hoses[name];
    if (generation >= known.generation) known = {spec, RecordState::adopted, false, generation};
    return true;
  }
  const auto known = installed_.hoses.find(name);
  if (known == installed_.hoses.end()) return false;
  HoseRecord& hose = known->second;
  const bool is_answer = hose.state == RecordState::sent && generation == hose.generation &&
                         spec.sizes == hose.spec.sizes && spec.role == hose.spec.role;
  if (is_answer) hose.state = RecordState::acknowledged;
  return is_answer;
}

std::optional<Fault> VpnSignaller::on_nack(const IpAddress& pe, const rsvp::VpnNack& nack,
                                           Generation generation) {
  const auto found = installed_.hoses.find({pe, nack.hose});
  if (found == installed_.hoses.end() || found->second.generation != generation) {
    return std::nullopt;
  }
  HoseRecord& hose = found->second;
  if (nack.reason == rsvp::VpnNack::Reason::quit) {
    if (hose.state == RecordState::removing) installed_.hoses.erase(found);
    return std::nullopt;
  }
  // The PE has lost the hose that it was asked to resize, so the hose is requested anew. If the
  // agent has already noticed the PE's restart, `on_restart` has done that.
  if (nack.reason == rsvp::VpnNack::Reason::integrity && nack.hose != HoseId()) {
    if (hose.state == RecordState::sent && hose.is_resize) hose.state = RecordState::unsent;
    hose.is_resize = false;
    return std::nullopt;
  }
  // After a refusal, the agent does not know what the PE holds. No intent has a `ce_count` of 0, so
  // this makes the next intent differ from the record, and the hose is sent again.
  hose.spec.ce_count = 0;
  return Fault{context_.neighbours.addresses().name_of(pe),
               fmt::format("it refuses hose {}: {}", nack.hose.value(), text_of(nack.reason))};
}

void VpnSignaller::on_rerouted(const IpAddress& head_end, Generation generation) {
  if (generation == installed_.generation) rerouted_[head_end] = generation;
}

bool VpnSignaller::on_resv(const LspName& name, std::uint8_t piece, const rsvp::Flow& flow,
                           const rsvp::Traffic& flowspec) {
  LspRecord& lsp = installed_.lsps.at(name);
  const bool was_up = lsp.is_up();
  lsp.resv_pieces[piece] = resv_piece_of(flow, flowspec, lsp);
  lsp.has_failed = lsp.is_asked_to_move;
  return lsp.is_up() && !was_up;
}

// Under the hose profile a ResvTear is no fault, because Hydrant's routers either report the link
// that has failed or signal the LSP again by themselves.
std::optional<Fault> VpnSignaller::on_resv_tear(const LspName& name, std::uint8_t piece) {
  LspRecord& lsp = installed_.lsps.at(name);
  lsp.resv_pieces.erase(piece);
  const NeighbourTable& neighbours = context_.neighbours;
  if (!is_standard() || lsp.state != RecordState::sent) return std::nullopt;
  if (neighbours.is_silent(lsp.tunnel.head_end)) return std::nullopt;
  lsp.has_failed = true;
  return attribute_to_silent_egress(
      fault_of_broken_lsp(neighbours.addresses(), lsp, "has lost its reservation"), lsp);
}

std::optional<Fault> VpnSignaller::on_error(const LspName& name, const rsvp::ErrorSpec& error,
                                            std::optional<Generation> generation) {
  using rsvp::ErrorCode;
  LspRecord& lsp = installed_.lsps.at(name);
  const bool is_stale = lsp.state != RecordState::sent || is_being_replanned() ||
                        generation.value_or(lsp.generation) != lsp.generation;
  if (is_stale || !calls_for_action(error)) return std::nullopt;
  if (error.code != ErrorCode::unknown_vpn && error.code != ErrorCode::unknown_hose) {
    lsp.has_failed = true;
    lsp.is_asked_to_move |= asks_for_move(error);
    return attribute_to_silent_egress(fault_of_error(context_.neighbours.addresses(), error, lsp),
                                      lsp);
  }
  // A PE has lost its hoses, so they are sent again. The PE keeps the Path, and acts on it when the
  // hoses arrive.
  for (auto& [hose_name, hose] : installed_.hoses) {
    if (hose_name.pe == error.node && hose.state == RecordState::acknowledged) hose = {hose.spec};
  }
  return std::nullopt;
}

void VpnSignaller::on_torn_down(const LspName& name) {
  const auto lsp = installed_.lsps.find(name);
  if (lsp->second.state == RecordState::removing) erase(lsp);
}

bool VpnSignaller::repeat_tears(const IpAddress& router) {
  bool has_any = false;
  for (auto& [name, lsp] : installed_.lsps) {
    if (lsp.tunnel.head_end != router) continue;
    has_any = true;
    if (lsp.state == RecordState::removing) lsp.state = RecordState::obsolete;
  }
  return has_any;
}

// The Paths are left as they are, because the speaker sends them to a restarted router by itself.
bool VpnSignaller::on_restart(const IpAddress& router) {
  if (syncs_.contains(router)) {
    start_sync(router);
    return true;
  }
  bool had_any = repeat_tears(router);
  for (auto& [name, hose] : installed_.hoses) {
    if (name.pe != router) continue;
    had_any = true;
    if (hose.state == RecordState::removing) hose.state = RecordState::obsolete;
    if (hose.state == RecordState::sent || hose.state == RecordState::acknowledged) {
      hose.state = RecordState::unsent;
    }
    hose.is_resize = false;
  }
  for (auto& [name, lsp] : installed_.lsps) {
    if (lsp.tunnel.head_end == router) lsp.resv_pieces.clear();
  }
  return had_any;
}

}  // namespace hydrant::rsvp_driver

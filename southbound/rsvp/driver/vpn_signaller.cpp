#include "southbound/rsvp/driver/vpn_signaller.hpp"

#include <algorithm>

#include "southbound/rsvp/driver/faults.hpp"
#include "southbound/rsvp/driver/message_conversion.hpp"

namespace hydrant::rsvp_driver {

DriverContext::DriverContext(Settings given)
    : settings(std::move(given)),
      neighbours(settings),
      lsp_ids(extensions::mix(extensions::hash_of(settings.session.address), settings.session.boot),
              settings.profile == Profile::standard) {}

void VpnSignaller::state_sync(const IpAddress& pe) {
  const std::uint64_t serial = context_.neighbours.next_sync_serial();
  syncs_[pe] = {serial};
  context_.neighbours.send(pe, extensions::start_of({vpn_, serial}));
}

std::optional<IpAddress> VpnSignaller::awaited_sync() const {
  for (const auto& [pe, state_sync] : syncs_) {
    if (!context_.neighbours.is_silent(pe)) return pe;
  }
  return std::nullopt;
}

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

std::optional<Fault> VpnSignaller::set_target(const Intent& intent, bool is_new) {
  const AddressMap& addresses = context_.neighbours.addresses();
  auto wanted = wanted_state_of(intent, addresses, context_.settings);
  if (!wanted) return wanted.error();

  island_pes_.clear();
  for (const NodeId pe : intent.island_pes) {
    island_pes_.insert(addresses.topology().node(pe).router_id);
  }
  const bool had_new_generation = target_ && target_->has_new_generation && !is_new;
  target_ = std::make_unique<Target>(
      Target{std::move(wanted->lsps), intent.generation, had_new_generation});

  std::erase_if(wanted->hoses, [&](const auto& it) { return syncs_.contains(it.first.pe); });
  reconcile_hoses(installed_, wanted->hoses);
  if (is_new || installed_.has_changed || installed_.generation == Generation()) raise_generation();
  return std::nullopt;
}

void VpnSignaller::raise_generation() {
  installed_.generation = std::max(target_->intended, installed_.generation.next());
  installed_.has_changed = false;
  target_->has_new_generation = true;
}

VpnSignaller::Status VpnSignaller::advance() {
  Status status;
  send_hoses(status);
  for (const auto& [pe, state_sync] : syncs_) status.pending.insert(pe);
  if (status.is_done() && target_) plan_lsps(status);
  if (status.is_done()) send_paths(status);
  if (status.is_done()) send_tears(status);
  return status;
}

// A PE that lacks its new hoses would answer a Path with the old sizes, which are booked only on
// the old routes. So no new route goes to it, and once it has caught up all is signalled again.
void VpnSignaller::plan_lsps(Status& status) {
  const std::set<IpAddress>& lagging = status.pending;
  if (target_->lagging == lagging) return;
  installed_.has_changed |= target_->lagging.has_value();
  target_->lagging = lagging;

  std::map<TunnelKey, WantedLsp> wanted =
      lagging.empty() ? std::move(target_->lsps) : target_->lsps;
  std::set<IpAddress> unsynced;
  std::erase_if(wanted, [&](const auto& entry) {
    const IpAddress& head_end = entry.first.head_end;
    if (syncs_.contains(head_end)) unsynced.insert(head_end);
    return syncs_.contains(head_end);
  });
  const std::set<IpAddress> held_back = hold_back_new_routes(wanted, installed_, lagging);
  target_->skipped = held_back;
  target_->skipped.merge(unsynced);

  const auto done =
      reconcile_lsps(installed_, wanted,
                     {vpn_, context_.settings, context_.neighbours, context_.lsp_ids, held_back});
  if (installed_.has_changed && !target_->has_new_generation) raise_generation();
  installed_.has_changed = false;
  target_->has_new_generation = false;
  apply_generation(installed_, context_.settings.profile);
  if (!done) {
    const std::string head_end = context_.neighbours.addresses().name_of(done.error());
    status.fault = {head_end, "it has no LSP ID left"};
  }
  if (lagging.empty()) target_.reset();
}

// A head-end that answers is not to blame for a router further on that does not.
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

// The router next to a dead egress is the one that complains, but it is not the cause.
Fault VpnSignaller::attribute_to_silent_egress(Fault fault, const LspRecord& lsp) const {
  const IpAddress& egress = lsp.sub_lsps.front().egress;
  if (!is_standard() || !context_.neighbours.is_silent(egress)) return fault;
  Fault silence = fault_of_silence(context_.neighbours.addresses(), egress);
  fault.router = std::move(silence.router);
  fault.reason = std::move(silence.reason);
  return fault;
}

void VpnSignaller::wait_for(const IpAddress& router, Status& status) const {
  if (context_.neighbours.is_silent(router)) {
    status.pending.insert(router);
  } else if (!status.awaited) {
    status.awaited = router;
  }
}

void VpnSignaller::send(const IpAddress& router, const rsvp::Message& message, Status& status) {
  const Result<> sent = context_.neighbours.send(router, message);
  if (!sent) status.fault = {context_.neighbours.addresses().name_of(router), sent.error().message};
}

void VpnSignaller::send_hoses(Status& status) {
  std::set<IpAddress> staying;
  for (auto& [name, hose] : installed_.hoses) {
    if (hose.state == RecordState::unsent || hose.state == RecordState::obsolete) {
      HoseRecord next = hose;
      next.state = hose.state == RecordState::unsent ? RecordState::sent : RecordState::removing;
      next.generation = installed_.generation;
      send(name.pe, notify_of(vpn_, name, next), status);
      if (status.fault) return;
      hose = next;
    }
    if (hose.state == RecordState::sent) wait_for(name.pe, status);
    if (hose.state != RecordState::removing) staying.insert(name.pe);
  }
  // An egress must have dropped a site before it adds up the others. A PE with no others can wait.
  for (const auto& [name, hose] : installed_.hoses) {
    if (hose.state == RecordState::removing && staying.contains(name.pe)) wait_for(name.pe, status);
  }
}

void VpnSignaller::send_paths(Status& status) {
  const bool needs_ack = !is_standard() && installed_.generation > Generation(1);
  std::set<IpAddress> missing = target_ ? target_->skipped : std::set<IpAddress>();
  for (auto next = installed_.lsps.begin(); next != installed_.lsps.end();) {
    const auto entry = next++;
    auto& [name, lsp] = *entry;
    // A plain LSP that has been replaced and carries nothing need not wait for its successor.
    if (is_standard() && lsp.state == RecordState::obsolete && lsp.resv_pieces.empty()) {
      tear_down(entry, status);
      continue;
    }
    const IpAddress& head_end = lsp.tunnel.head_end;
    if (lsp.state == RecordState::unsent) {
      send(head_end, path_of(vpn_, name, lsp, context_.settings), status);
      if (status.fault) return;
      context_.owners[name] = vpn_;
      lsp.state = RecordState::sent;
    }
    if (lsp.state != RecordState::sent) continue;
    if (lsp.is_up() && (!needs_ack || rerouted_[head_end] == installed_.generation)) continue;
    wait_for(head_end, status);
    if (status.pending.contains(head_end)) missing.insert(head_end);
  }
  std::erase_if(missing, [this](const IpAddress& pe) { return island_pes_.contains(pe); });
  if (!missing.empty()) {
    status.fault = fault_of_silence(context_.neighbours.addresses(), *missing.begin());
  }
}

void VpnSignaller::send_tears(Status& status) {
  for (auto next = installed_.lsps.begin(); next != installed_.lsps.end();) {
    const auto entry = next++;
    if (entry->second.state == RecordState::obsolete) {
      tear_down(entry, status);
    } else if (entry->second.state == RecordState::removing) {
      wait_for(entry->second.tunnel.head_end, status);
    }
  }
  for (const auto& [name, hose] : installed_.hoses) {
    if (hose.state == RecordState::removing) wait_for(name.pe, status);
  }
}

void VpnSignaller::tear_down(Lsps::iterator lsp, Status& status) {
  const IpAddress head_end = lsp->second.tunnel.head_end;
  send(head_end, tear_of(*lsp), status);
  if (is_standard()) return erase(lsp);  // ordinary routers confirm no tear
  context_.owners[lsp->first] = vpn_;
  lsp->second.state = RecordState::removing;
  wait_for(head_end, status);
}

rsvp::PathTear VpnSignaller::tear_of(const Lsps::value_type& lsp) const {
  rsvp::PathTear tear = rsvp::tear_of(path_of(vpn_, lsp.first, lsp.second, context_.settings));
  if (!is_standard()) tear.generation = installed_.generation;
  return tear;
}

void VpnSignaller::erase(Lsps::iterator lsp) {
  context_.owners.erase(lsp->first);
  context_.lsp_ids.give_back(lsp->first.sender.lsp);
  installed_.lsps.erase(lsp);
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
  if (found == installed_.hoses.end() || found->second.generation != generation)
    return std::nullopt;
  HoseRecord& hose = found->second;
  if (nack.reason == rsvp::VpnNack::Reason::quit) {
    if (hose.state == RecordState::removing) installed_.hoses.erase(found);
    return std::nullopt;
  }
  // The PE has lost the hose that it was to resize. It is asked for it anew, unless its restart has
  // seen to that already.
  if (nack.reason == rsvp::VpnNack::Reason::integrity && nack.hose != HoseId()) {
    if (hose.state == RecordState::sent && hose.is_resize) hose.state = RecordState::unsent;
    hose.is_resize = false;
    return std::nullopt;
  }
  // What the PE holds is now unknown, so the next intent asks again.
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

// Hydrant's routers say which link has failed, or signal the LSP again by themselves.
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
  // A PE has lost its hoses. It keeps the Path, and takes it up when they are back.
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

// The speaker sends the Paths again by itself.
bool VpnSignaller::on_restart(const IpAddress& router) {
  if (syncs_.contains(router)) {
    state_sync(router);
    return true;
  }
  bool had_any = repeat_tears(router);
  for (auto& [name, hose] : installed_.hoses) {
    if (name.pe != router) continue;
    had_any = true;
    if (hose.state == RecordState::removing) hose.state = RecordState::obsolete;
    if (hose.state == RecordState::sent || hose.state == RecordState::acknowledged)
      hose.state = RecordState::unsent;
    hose.is_resize = false;
  }
  for (auto& [name, lsp] : installed_.lsps) {
    if (lsp.tunnel.head_end == router) lsp.resv_pieces.clear();
  }
  return had_any;
}

void VpnSignaller::drop_departed() {
  const AddressMap& addresses = context_.neighbours.addresses();
  std::erase_if(syncs_,
                [&](const auto& state_sync) { return !addresses.node_with(state_sync.first); });
  std::erase_if(installed_.hoses,
                [&](const auto& hose) { return !addresses.node_with(hose.first.pe); });
  for (auto next = installed_.lsps.begin(); next != installed_.lsps.end();) {
    const auto lsp = next++;
    if (!addresses.node_with(lsp->second.tunnel.head_end)) erase(lsp);
  }
}

void VpnSignaller::abandon() {
  NeighbourTable& neighbours = context_.neighbours;
  for (const auto& [pe, state_sync] : syncs_) {
    neighbours.withdraw(pe, extensions::start_of({vpn_, state_sync.serial}));
  }
  for (const auto& [name, hose] : installed_.hoses) {
    neighbours.withdraw(name.pe, notify_of(vpn_, name, hose));
  }
  while (!installed_.lsps.empty()) {
    const auto lsp = installed_.lsps.begin();
    neighbours.withdraw(lsp->second.tunnel.head_end, tear_of(*lsp));
    erase(lsp);
  }
  installed_ = {.generation = installed_.generation};
  syncs_.clear();
  rerouted_.clear();
  target_.reset();
}

std::set<IpAddress> VpnSignaller::pes() const {
  std::set<IpAddress> pes;
  for (const auto& [pe, state_sync] : syncs_) pes.insert(pe);
  for (const auto& [name, hose] : installed_.hoses) pes.insert(name.pe);
  for (const auto& [name, lsp] : installed_.lsps) pes.insert(lsp.tunnel.head_end);
  return pes;
}

// An LSP that is being replaced gives its label until its successor has one.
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
  for (const auto& [ends, label] : by_ends)
    labels.push_back({ends.first, ends.second, label.value()});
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

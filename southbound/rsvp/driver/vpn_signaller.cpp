// The phases of a change: what a signaller sends, and in which order.
#include "southbound/rsvp/driver/vpn_signaller.hpp"

#include <algorithm>

#include "southbound/rsvp/driver/faults.hpp"
#include "southbound/rsvp/driver/message_conversion.hpp"
#include "southbound/rsvp/driver/reconcile.hpp"
#include "southbound/rsvp/extensions/state_sync.hpp"

namespace hydrant::rsvp_driver {

void VpnSignaller::start_sync(const IpAddress& pe) {
  const std::uint64_t serial = context_.neighbours.next_sync_serial();
  syncs_[pe] = {serial};
  context_.neighbours.send(pe, extensions::state_sync_request({vpn_, serial}));
}

std::optional<IpAddress> VpnSignaller::awaited_sync() const {
  for (const auto& [pe, state_sync] : syncs_) {
    if (!context_.neighbours.is_silent(pe)) return pe;
  }
  return std::nullopt;
}

std::optional<Fault> VpnSignaller::set_target(const Intent& intent, bool resends_all) {
  const AddressMap& addresses = context_.neighbours.addresses();
  auto wanted = wanted_state_of(intent, addresses, context_.settings);
  if (!wanted) return wanted.error();

  island_pes_.clear();
  for (const NodeId pe : intent.island_pes) {
    island_pes_.insert(addresses.topology().node(pe).router_id);
  }
  const bool had_new_generation = target_ && target_->has_new_generation && !resends_all;
  target_ = std::make_unique<Target>(
      Target{std::move(wanted->lsps), intent.generation, had_new_generation});

  // A PE whose state sync is still open is left out. It gets its hoses when `set_target` is called
  // again after the state sync.
  std::erase_if(wanted->hoses, [&](const auto& hose) { return syncs_.contains(hose.first.pe); });
  reconcile_hoses(installed_, wanted->hoses);
  if (resends_all || installed_.has_changed || installed_.generation == Generation()) {
    raise_generation();
  }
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

// Reconciles the LSPs with the target, and does so again whenever the set of pending PEs changes. A
// pending PE may lack its new hoses. It would then answer a Path with the old hose sizes, which are
// booked only on the old routes. So new routes to such a PE are held back until it has caught up,
// and then everything is signalled again under a new generation.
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

  const auto reconciled =
      reconcile_lsps(installed_, wanted,
                     {vpn_, context_.settings, context_.neighbours, context_.lsp_ids, held_back});
  if (installed_.has_changed && !target_->has_new_generation) raise_generation();
  installed_.has_changed = false;
  target_->has_new_generation = false;
  apply_generation(installed_, context_.settings.profile);
  if (!reconciled) {
    const std::string head_end = context_.neighbours.addresses().name_of(reconciled.error());
    status.fault = {head_end, "it has no LSP ID left"};
  }
  if (lagging.empty()) target_.reset();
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
  // An egress reserves for the sum of its hoses, so it must have dropped a removed hose before the
  // Paths arrive. A PE that keeps no hose gets no Path, so it is waited for only in `send_tears`.
  for (const auto& [name, hose] : installed_.hoses) {
    if (hose.state == RecordState::removing && staying.contains(name.pe)) wait_for(name.pe, status);
  }
}

void VpnSignaller::send_paths(Status& status) {
  const bool needs_ack = !is_standard() && installed_.generation > Generation(1);
  // `missing` collects the silent PEs whose answers are needed to finish the change.
  std::set<IpAddress> missing = target_ ? target_->skipped : std::set<IpAddress>();
  for (auto next = installed_.lsps.begin(); next != installed_.lsps.end();) {
    const auto entry = next++;
    auto& [name, lsp] = *entry;
    // An obsolete plain LSP that has no reservation carries no traffic. It is torn down at once,
    // before its replacement is up.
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
  if (is_standard()) {
    erase(lsp);  // plain routers do not confirm a tear
    return;
  }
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
    neighbours.withdraw(pe, extensions::state_sync_request({vpn_, state_sync.serial}));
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

}  // namespace hydrant::rsvp_driver

#include "southbound/rsvp/driver/vpn_signaller.hpp"

#include <algorithm>

#include "southbound/rsvp/driver/faults.hpp"
#include "southbound/rsvp/driver/message_conversion.hpp"

namespace hydrant::rsvp_driver {

DriverContext::DriverContext(Settings given)
    : settings(std::move(given)),
      routers(settings),
      lsp_ids(extensions::mix(extensions::hash_of(settings.session.address), settings.session.boot),
              settings.profile == Profile::standard) {}

void Change::state_sync(const IpAddress& pe) {
  const std::uint64_t serial = context_.routers.next_survey_serial();
  surveys_[pe] = {serial};
  context_.routers.send(pe, extensions::start_of({vpn_, serial}));
}

std::optional<IpAddress> Change::awaited_survey() const {
  for (const auto& [pe, state_sync] : surveys_) {
    if (!context_.routers.is_silent(pe)) return pe;
  }
  return std::nullopt;
}

bool Change::on_survey_end(const IpAddress& pe, std::uint64_t serial) {
  const auto state_sync = surveys_.find(pe);
  if (state_sync == surveys_.end() || state_sync->second.serial != serial) return false;
  InstalledState& found = state_sync->second.found;
  installed_.hoses.merge(found.hoses);
  installed_.lsps.merge(found.lsps);
  installed_.generation = std::max(installed_.generation, found.generation);
  surveys_.erase(state_sync);
  return true;
}

std::optional<Fault> Change::aim(const Intent& intent, bool is_new) {
  const AddressMap& addresses = context_.routers.addresses();
  auto demands = demands_of(intent, addresses, context_.settings);
  if (!demands) return demands.error();

  island_pes_.clear();
  for (const NodeId pe : intent.island_pes) {
    island_pes_.insert(addresses.topology().node(pe).router_id);
  }
  const bool had_new_generation = aim_ && aim_->has_new_generation && !is_new;
  aim_ =
      std::make_unique<Aim>(Aim{std::move(demands->lsps), intent.generation, had_new_generation});

  std::erase_if(demands->hoses, [&](const auto& it) { return surveys_.contains(it.first.pe); });
  reconcile_hoses(installed_, demands->hoses);
  if (is_new || installed_.has_changed || installed_.generation == Generation()) raise_generation();
  return std::nullopt;
}

void Change::raise_generation() {
  installed_.generation = std::max(aim_->intended, installed_.generation.next());
  installed_.has_changed = false;
  aim_->has_new_generation = true;
}

Change::Status Change::advance() {
  Status status;
  send_hoses(status);
  for (const auto& [pe, state_sync] : surveys_) status.pending.insert(pe);
  if (status.is_done() && aim_) work_out_lsps(status);
  if (status.is_done()) send_paths(status);
  if (status.is_done()) send_tears(status);
  return status;
}

// A PE that lacks its new hoses would answer a Path with the old sizes, which are booked only on
// the old routes. So no new route goes to it, and once it has caught up all is signalled again.
void Change::work_out_lsps(Status& status) {
  const std::set<IpAddress>& lagging = status.pending;
  if (aim_->lagging == lagging) return;
  installed_.has_changed |= aim_->lagging.has_value();
  aim_->lagging = lagging;

  std::map<Purpose, Demand> wanted = lagging.empty() ? std::move(aim_->lsps) : aim_->lsps;
  std::set<IpAddress> unsurveyed;
  std::erase_if(wanted, [&](const auto& entry) {
    const IpAddress& head_end = entry.first.head_end;
    if (surveys_.contains(head_end)) unsurveyed.insert(head_end);
    return surveys_.contains(head_end);
  });
  const std::set<IpAddress> held_back = hold_back_new_routes(wanted, installed_, lagging);
  aim_->skipped = held_back;
  aim_->skipped.merge(unsurveyed);

  const auto done = reconcile_lsps(
      installed_, wanted, {vpn_, context_.settings, context_.routers, context_.lsp_ids, held_back});
  if (installed_.has_changed && !aim_->has_new_generation) raise_generation();
  installed_.has_changed = false;
  aim_->has_new_generation = false;
  stamp(installed_, context_.settings.profile);
  if (!done) {
    const std::string head_end = context_.routers.addresses().name_of(done.error());
    status.fault = {head_end, "it has no LSP ID left"};
  }
  if (lagging.empty()) aim_.reset();
}

// A head-end that answers is not to blame for a router further on that does not.
Fault Change::timeout_at(const IpAddress& awaited) const {
  if (is_standard()) {
    if (const std::vector<Fault> faults = unanswered_lsps(); !faults.empty()) return faults.front();
  }
  const AddressMap& addresses = context_.routers.addresses();
  const Topology& topology = addresses.topology();
  for (const auto& [name, lsp] : installed_.lsps) {
    if (lsp.stage != Stage::sent || lsp.is_up()) continue;
    for (const ArcId arc : arcs_of(addresses, lsp)) {
      const IpAddress& router = topology.node(topology.head(arc)).router_id;
      if (context_.routers.is_silent(router)) return fault_of_silence(addresses, router);
    }
  }
  return {.router = addresses.name_of(awaited),
          .reason = "its LSPs were not confirmed in time",
          .kind = FaultKind::unreachable};
}

std::vector<Fault> Change::unanswered_lsps() const {
  const Routers& routers = context_.routers;
  std::vector<Fault> faults;
  for (const auto& [name, lsp] : installed_.lsps) {
    if (lsp.stage != Stage::sent || lsp.is_up() || lsp.has_failed) continue;
    if (routers.is_silent(lsp.purpose.head_end)) continue;
    faults.push_back(naming_silent_egress(
        fault_of_broken_lsp(routers.addresses(), lsp, "has had no answer"), lsp));
  }
  return faults;
}

// The router next to a dead egress is the one that complains, but it is not the cause.
Fault Change::naming_silent_egress(Fault fault, const LspRecord& lsp) const {
  const IpAddress& egress = lsp.ways.front().egress;
  if (!is_standard() || !context_.routers.is_silent(egress)) return fault;
  Fault silence = fault_of_silence(context_.routers.addresses(), egress);
  fault.router = std::move(silence.router);
  fault.reason = std::move(silence.reason);
  return fault;
}

void Change::wait_for(const IpAddress& router, Status& status) const {
  if (context_.routers.is_silent(router)) {
    status.pending.insert(router);
  } else if (!status.awaited) {
    status.awaited = router;
  }
}

void Change::send(const IpAddress& router, const rsvp::Message& message, Status& status) {
  const Result<> sent = context_.routers.send(router, message);
  if (!sent) status.fault = {context_.routers.addresses().name_of(router), sent.error().message};
}

void Change::send_hoses(Status& status) {
  std::set<IpAddress> staying;
  for (auto& [name, hose] : installed_.hoses) {
    if (hose.stage == Stage::unsent || hose.stage == Stage::obsolete) {
      HoseRecord next = hose;
      next.stage = hose.stage == Stage::unsent ? Stage::sent : Stage::leaving;
      next.generation = installed_.generation;
      send(name.pe, notify_of(vpn_, name, next), status);
      if (status.fault) return;
      hose = next;
    }
    if (hose.stage == Stage::sent) wait_for(name.pe, status);
    if (hose.stage != Stage::leaving) staying.insert(name.pe);
  }
  // An egress must have dropped a site before it adds up the others. A PE with no others can wait.
  for (const auto& [name, hose] : installed_.hoses) {
    if (hose.stage == Stage::leaving && staying.contains(name.pe)) wait_for(name.pe, status);
  }
}

void Change::send_paths(Status& status) {
  const bool needs_ack = !is_standard() && installed_.generation > Generation(1);
  std::set<IpAddress> missing = aim_ ? aim_->skipped : std::set<IpAddress>();
  for (auto next = installed_.lsps.begin(); next != installed_.lsps.end();) {
    const auto entry = next++;
    auto& [name, lsp] = *entry;
    // A plain LSP that has been replaced and carries nothing need not wait for its successor.
    if (is_standard() && lsp.stage == Stage::obsolete && lsp.answers.empty()) {
      tear_down(entry, status);
      continue;
    }
    const IpAddress& head_end = lsp.purpose.head_end;
    if (lsp.stage == Stage::unsent) {
      send(head_end, path_of(vpn_, name, lsp, context_.settings), status);
      if (status.fault) return;
      context_.owners[name] = vpn_;
      lsp.stage = Stage::sent;
    }
    if (lsp.stage != Stage::sent) continue;
    if (lsp.is_up() && (!needs_ack || rerouted_[head_end] == installed_.generation)) continue;
    wait_for(head_end, status);
    if (status.pending.contains(head_end)) missing.insert(head_end);
  }
  std::erase_if(missing, [this](const IpAddress& pe) { return island_pes_.contains(pe); });
  if (!missing.empty()) {
    status.fault = fault_of_silence(context_.routers.addresses(), *missing.begin());
  }
}

void Change::send_tears(Status& status) {
  for (auto next = installed_.lsps.begin(); next != installed_.lsps.end();) {
    const auto entry = next++;
    if (entry->second.stage == Stage::obsolete) {
      tear_down(entry, status);
    } else if (entry->second.stage == Stage::leaving) {
      wait_for(entry->second.purpose.head_end, status);
    }
  }
  for (const auto& [name, hose] : installed_.hoses) {
    if (hose.stage == Stage::leaving) wait_for(name.pe, status);
  }
}

void Change::tear_down(Lsps::iterator lsp, Status& status) {
  const IpAddress head_end = lsp->second.purpose.head_end;
  send(head_end, tear_of(*lsp), status);
  if (is_standard()) return erase(lsp);  // ordinary routers confirm no tear
  context_.owners[lsp->first] = vpn_;
  lsp->second.stage = Stage::leaving;
  wait_for(head_end, status);
}

rsvp::PathTear Change::tear_of(const Lsps::value_type& lsp) const {
  rsvp::PathTear tear = rsvp::tear_of(path_of(vpn_, lsp.first, lsp.second, context_.settings));
  if (!is_standard()) tear.generation = installed_.generation;
  return tear;
}

void Change::erase(Lsps::iterator lsp) {
  context_.owners.erase(lsp->first);
  context_.lsp_ids.give_back(lsp->first.sender.lsp);
  installed_.lsps.erase(lsp);
}

bool Change::on_recovered(const IpAddress& pe, const rsvp::Path& path) {
  const auto state_sync = surveys_.find(pe);
  if (state_sync == surveys_.end()) return false;
  std::optional<LspRecord> lsp = adopted_from(path);
  if (!lsp) return false;
  InstalledState& found = state_sync->second.found;
  found.generation = std::max(found.generation, lsp->generation);
  LspRecord& known = found.lsps[extensions::name_of(path)];
  if (lsp->generation >= known.generation) known = std::move(*lsp);
  return true;
}

bool Change::on_hose(const HoseName& name, HoseTerms terms, Generation generation) {
  if (const auto state_sync = surveys_.find(name.pe); state_sync != surveys_.end()) {
    InstalledState& found = state_sync->second.found;
    found.generation = std::max(found.generation, generation);
    HoseRecord& known = found.hoses[name];
    if (generation >= known.generation) known = {terms, Stage::adopted, false, generation};
    return true;
  }
  const auto known = installed_.hoses.find(name);
  if (known == installed_.hoses.end()) return false;
  HoseRecord& hose = known->second;
  const bool is_answer = hose.stage == Stage::sent && generation == hose.generation &&
                         terms.sizes == hose.terms.sizes && terms.role == hose.terms.role;
  if (is_answer) hose.stage = Stage::held;
  return is_answer;
}

std::optional<Fault> Change::on_nack(const IpAddress& pe, const rsvp::VpnNack& nack,
                                     Generation generation) {
  const auto found = installed_.hoses.find({pe, nack.hose});
  if (found == installed_.hoses.end() || found->second.generation != generation)
    return std::nullopt;
  HoseRecord& hose = found->second;
  if (nack.reason == rsvp::VpnNack::Reason::quit) {
    if (hose.stage == Stage::leaving) installed_.hoses.erase(found);
    return std::nullopt;
  }
  // The PE has lost the hose that it was to resize. It is asked for it anew, unless its restart has
  // seen to that already.
  if (nack.reason == rsvp::VpnNack::Reason::integrity && nack.hose != HoseId()) {
    if (hose.stage == Stage::sent && hose.is_resize) hose.stage = Stage::unsent;
    hose.is_resize = false;
    return std::nullopt;
  }
  // What the PE holds is now unknown, so the next intent asks again.
  hose.terms.ce_count = 0;
  return Fault{context_.routers.addresses().name_of(pe),
               fmt::format("it refuses hose {}: {}", nack.hose.value(), text_of(nack.reason))};
}

void Change::on_rerouted(const IpAddress& head_end, Generation generation) {
  if (generation == installed_.generation) rerouted_[head_end] = generation;
}

bool Change::on_resv(const LspName& name, std::uint8_t piece, const rsvp::Flow& flow,
                     const rsvp::Traffic& flowspec) {
  LspRecord& lsp = installed_.lsps.at(name);
  const bool was_up = lsp.is_up();
  lsp.answers[piece] = answer_in(flow, flowspec, lsp);
  lsp.has_failed = lsp.is_asked_to_move;
  return lsp.is_up() && !was_up;
}

// Hydrant's routers say which link has failed, or signal the LSP again by themselves.
std::optional<Fault> Change::on_resv_tear(const LspName& name, std::uint8_t piece) {
  LspRecord& lsp = installed_.lsps.at(name);
  lsp.answers.erase(piece);
  const Routers& routers = context_.routers;
  if (!is_standard() || lsp.stage != Stage::sent) return std::nullopt;
  if (routers.is_silent(lsp.purpose.head_end)) return std::nullopt;
  lsp.has_failed = true;
  return naming_silent_egress(
      fault_of_broken_lsp(routers.addresses(), lsp, "has lost its reservation"), lsp);
}

std::optional<Fault> Change::on_error(const LspName& name, const rsvp::ErrorSpec& error,
                                      std::optional<Generation> generation) {
  using rsvp::ErrorCode;
  LspRecord& lsp = installed_.lsps.at(name);
  const bool is_stale = lsp.stage != Stage::sent || is_being_replanned() ||
                        generation.value_or(lsp.generation) != lsp.generation;
  if (is_stale || !calls_for_action(error)) return std::nullopt;
  if (error.code != ErrorCode::unknown_vpn && error.code != ErrorCode::unknown_hose) {
    lsp.has_failed = true;
    lsp.is_asked_to_move |= asks_for_move(error);
    return naming_silent_egress(fault_of_error(context_.routers.addresses(), error, lsp), lsp);
  }
  // A PE has lost its hoses. It keeps the Path, and takes it up when they are back.
  for (auto& [hose_name, hose] : installed_.hoses) {
    if (hose_name.pe == error.node && hose.stage == Stage::held) hose = {hose.terms};
  }
  return std::nullopt;
}

void Change::on_torn_down(const LspName& name) {
  const auto lsp = installed_.lsps.find(name);
  if (lsp->second.stage == Stage::leaving) erase(lsp);
}

bool Change::repeat_tears(const IpAddress& router) {
  bool has_any = false;
  for (auto& [name, lsp] : installed_.lsps) {
    if (lsp.purpose.head_end != router) continue;
    has_any = true;
    if (lsp.stage == Stage::leaving) lsp.stage = Stage::obsolete;
  }
  return has_any;
}

// The speaker sends the Paths again by itself.
bool Change::on_restart(const IpAddress& router) {
  if (surveys_.contains(router)) {
    state_sync(router);
    return true;
  }
  bool had_any = repeat_tears(router);
  for (auto& [name, hose] : installed_.hoses) {
    if (name.pe != router) continue;
    had_any = true;
    if (hose.stage == Stage::leaving) hose.stage = Stage::obsolete;
    if (hose.stage == Stage::sent || hose.stage == Stage::held) hose.stage = Stage::unsent;
    hose.is_resize = false;
  }
  for (auto& [name, lsp] : installed_.lsps) {
    if (lsp.purpose.head_end == router) lsp.answers.clear();
  }
  return had_any;
}

void Change::drop_departed() {
  const AddressMap& addresses = context_.routers.addresses();
  std::erase_if(surveys_,
                [&](const auto& state_sync) { return !addresses.node_with(state_sync.first); });
  std::erase_if(installed_.hoses,
                [&](const auto& hose) { return !addresses.node_with(hose.first.pe); });
  for (auto next = installed_.lsps.begin(); next != installed_.lsps.end();) {
    const auto lsp = next++;
    if (!addresses.node_with(lsp->second.purpose.head_end)) erase(lsp);
  }
}

void Change::abandon() {
  Routers& routers = context_.routers;
  for (const auto& [pe, state_sync] : surveys_) {
    routers.withdraw(pe, extensions::start_of({vpn_, state_sync.serial}));
  }
  for (const auto& [name, hose] : installed_.hoses) {
    routers.withdraw(name.pe, notify_of(vpn_, name, hose));
  }
  while (!installed_.lsps.empty()) {
    const auto lsp = installed_.lsps.begin();
    routers.withdraw(lsp->second.purpose.head_end, tear_of(*lsp));
    erase(lsp);
  }
  installed_ = {.generation = installed_.generation};
  surveys_.clear();
  rerouted_.clear();
  aim_.reset();
}

std::set<IpAddress> Change::pes() const {
  std::set<IpAddress> pes;
  for (const auto& [pe, state_sync] : surveys_) pes.insert(pe);
  for (const auto& [name, hose] : installed_.hoses) pes.insert(name.pe);
  for (const auto& [name, lsp] : installed_.lsps) pes.insert(lsp.purpose.head_end);
  return pes;
}

// An LSP that is being replaced gives its label until its successor has one.
std::vector<HeadEndLabel> Change::labels() const {
  if (!is_standard()) return {};
  std::map<std::pair<HoseId, HoseId>, rsvp::Label> by_ends;
  for (const auto& [name, lsp] : installed_.lsps) {
    const std::pair ends(lsp.purpose.source, lsp.purpose.destination);
    if (lsp.stage == Stage::obsolete && by_ends.contains(ends)) continue;
    for (const auto& [piece, answer] : lsp.answers) {
      if (answer.label) by_ends[ends] = *answer.label;
    }
  }
  std::vector<HeadEndLabel> labels;
  labels.reserve(by_ends.size());
  for (const auto& [ends, label] : by_ends)
    labels.push_back({ends.first, ends.second, label.value()});
  return labels;
}

std::vector<LaneId> Change::recorded() const {
  std::vector<LaneId> lanes;
  for (const auto& [name, lsp] : installed_.lsps) {
    for (const auto& [piece, answer] : lsp.answers) {
      context_.routers.addresses().append_lanes(lanes, answer.recorded.unpack());
    }
  }
  std::ranges::sort(lanes);
  lanes.erase(std::unique(lanes.begin(), lanes.end()), lanes.end());
  return lanes;
}

}  // namespace hydrant::rsvp_driver

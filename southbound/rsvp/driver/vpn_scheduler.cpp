#include "southbound/rsvp/driver/vpn_scheduler.hpp"

#include <algorithm>
#include <numeric>

#include "southbound/rsvp/driver/faults.hpp"

namespace hydrant::rsvp_driver {
namespace {

using session::never;
using session::Time;

// A VPN that is slow gives up its place in the window after this long, and goes on beside it.
constexpr std::chrono::seconds slot_time{2};

// The pause before a change that has timed out is tried again doubles this many times.
constexpr int most_doublings = 4;

}  // namespace

void VpnScheduler::forget_intents() {
  reports_.clear();
  context_.net_info.reset();
  for (auto next = cases_.begin(); next != cases_.end();) {
    auto& [id, vpn] = *next++;
    vpn.intent.reset();
    // Lanes are numbered for one topology.
    if (vpn.fault) vpn.fault = {vpn.fault->router, vpn.fault->reason, {}, vpn.fault->kind};
    vpn.change.drop_departed();
    free_slot(vpn);
    set_wake(id, vpn, never);
    if (vpn.change.pes().empty() && vpn.to_survey.empty()) hand_over(id);
  }
}

void VpnScheduler::submit(Intent intent) {
  const VpnId id = intent.id;
  Case& vpn = cases_.try_emplace(id, context_, id).first->second;
  const bool is_restoration = vpn.intent && dead_lane_in(*vpn.intent);
  if (vpn.aimed_at != intent.generation) vpn.fault.reset();
  vpn.intent = std::move(intent);
  vpn.reported.reset();
  vpn.needs_aim = true;
  vpn.deadline = never;
  enqueue(id, vpn, is_restoration);
}

std::optional<LaneId> VpnScheduler::dead_lane_in(const Intent& intent) const {
  const auto is_dead = [this](LaneId lane) { return context_.routers.is_dead(lane); };
  for (const Tree& tree : intent.trees) {
    const auto dead = std::ranges::find_if(tree.lanes, is_dead);
    if (dead != tree.lanes.end()) return *dead;
  }
  return std::nullopt;
}

void VpnScheduler::hand_over(VpnId id) {
  Case* vpn = find(id);
  if (vpn == nullptr) return;
  vpn->change.abandon();
  context_.net_info.remove(id);
  free_slot(*vpn);
  set_wake(id, *vpn, never);
  unsettled_.erase(id);
  cases_.erase(id);
}

void VpnScheduler::hand_over_all() {
  while (!cases_.empty()) hand_over(cases_.begin()->first);
  restorations_.clear();
  queue_.clear();
  reports_.clear();
}

Case* VpnScheduler::find(VpnId id) {
  const auto found = cases_.find(id);
  return found == cases_.end() ? nullptr : &found->second;
}

Case* VpnScheduler::touch(VpnId id) {
  Case* vpn = revisit(id);
  if (vpn != nullptr) vpn->deadline = never;
  return vpn;
}

Case* VpnScheduler::revisit(VpnId id) {
  Case* vpn = find(id);
  if (vpn != nullptr && !std::exchange(vpn->is_dirty, true)) dirty_.push_back(id);
  return vpn;
}

// An error of the generation before says nothing of one that has not been sent yet. The first cause
// stands, but a later one adds its suspects, or one lasting fault would hide all others.
void VpnScheduler::fail(Case& vpn, std::optional<Fault> fault) {
  const bool is_outdated = vpn.intent && vpn.aimed_at != vpn.intent->generation;
  if (!fault || is_outdated) return;
  if (!vpn.has_cause()) {
    vpn.fault = std::move(fault);
    return;
  }
  std::vector<LaneId>& suspects = vpn.fault->suspects;
  for (const LaneId lane : fault->suspects) {
    if (std::ranges::find(suspects, lane) == suspects.end()) suspects.push_back(lane);
  }
}

void VpnScheduler::repair(VpnId id, const IpAddress& pe) {
  Case& vpn = cases_.at(id);
  vpn.to_survey.insert(pe);
  vpn.repairs_from = vpn.change.generation();
  start_over(id, vpn);
}

void VpnScheduler::start_over(VpnId id, Case& vpn) {
  vpn.to_survey.merge(vpn.change.pes());
  vpn.change.abandon();
  vpn.needs_survey = true;
  vpn.needs_aim = true;
  vpn.deadline = never;
  free_slot(vpn);
  set_wake(id, vpn, never);
  enqueue(id, vpn);
}

// A VPN that was being worked on when the PE was asked, or is pending there, is left to the next
// audit.
std::vector<VpnId> VpnScheduler::compare_with(const PeInventory& inventory) {
  const NodeId pe = context_.routers.addresses().node_with(inventory.pe).value();
  std::set<VpnId> differing;
  for (const auto& [id, vpn] : cases_) {
    if (!vpn.is_confirmed() || vpn.last_busy >= inventory.asked_at) continue;
    if (std::ranges::binary_search(vpn.reported->pending, pe)) continue;
    const auto found = inventory.vpns.find(id);
    Digest held = 0;
    if (found != inventory.vpns.end())
      held = std::reduce(found->second.begin(), found->second.end());
    if (held != digest_at(vpn.change.installed(), inventory.pe)) differing.insert(id);
  }
  for (const VpnId id : differing) repair(id, inventory.pe);

  std::vector<VpnId> others;
  for (const auto& [id, digest] : inventory.vpns) {
    const Case* vpn = find(id);
    if (vpn == nullptr || !vpn->intent) others.push_back(id);
  }
  return others;
}

std::map<IpAddress, std::vector<VpnId>> VpnScheduler::without_intent() const {
  std::map<IpAddress, std::vector<VpnId>> by_head_end;
  for (const auto& [id, vpn] : cases_) {
    if (vpn.intent) continue;
    for (const IpAddress& pe : vpn.change.pes()) by_head_end[pe].push_back(id);
  }
  return by_head_end;
}

void VpnScheduler::on_survey_end(const IpAddress& pe, VpnId id, std::uint64_t serial) {
  Case* vpn = find(id);
  if (vpn == nullptr || !vpn->change.on_survey_end(pe, serial)) return;
  vpn->needs_aim = true;
  touch(id);
}

// Until a router has answered a Hello, tears go to it once and unacknowledged.
void VpnScheduler::on_first_hello(const IpAddress& router) {
  for (const VpnId id : unsettled_) {
    if (cases_.at(id).change.repeat_tears(router)) touch(id);
  }
}

void VpnScheduler::on_restart(const IpAddress& router) {
  for (auto& [id, vpn] : cases_) {
    if (vpn.change.on_restart(router)) touch(id);
  }
}

// These keep their deadlines, or a router that comes and goes would put them off for ever.
void VpnScheduler::on_silence_changed() {
  for (const VpnId id : unsettled_) revisit(id);
}

void VpnScheduler::enqueue(VpnId id, Case& vpn, bool is_restoration) {
  if (vpn.slot_ends != never) {
    touch(id);
  } else if (is_restoration) {
    vpn.is_queued = true;
    restorations_.push_back(id);
  } else if (!std::exchange(vpn.is_queued, true)) {
    queue_.push_back(id);
  }
}

void VpnScheduler::advance(Time now) {
  while (!wakes_.empty() && wakes_.begin()->first <= now) {
    const VpnId id = wakes_.begin()->second;
    Case& vpn = cases_.at(id);
    set_wake(id, vpn, never);
    work_on(id, vpn, now);
  }
  for (const VpnId id : std::exchange(dirty_, {})) {
    Case* vpn = find(id);
    if (vpn != nullptr && std::exchange(vpn->is_dirty, false)) work_on(id, *vpn, now);
  }
  while (has_queue() && slots_taken_ < context_.settings.window) {
    std::deque<VpnId>& queue = restorations_.empty() ? queue_ : restorations_;
    const VpnId id = queue.front();
    queue.pop_front();
    Case* vpn = find(id);
    if (vpn != nullptr && std::exchange(vpn->is_queued, false)) open(id, *vpn, now);
  }
}

void VpnScheduler::open(VpnId id, Case& vpn, Time now) {
  if (!vpn.intent) return;
  ++slots_taken_;
  vpn.slot_ends = now + slot_time;
  // Plain routers cannot be asked what they hold.
  if (std::exchange(vpn.needs_survey, false) && context_.settings.profile == Profile::hose) {
    const AddressMap& addresses = context_.routers.addresses();
    const Topology& topology = addresses.topology();
    std::set<IpAddress> pes = std::exchange(vpn.to_survey, {});
    for (const Site& site : vpn.intent->vpn.sites) pes.insert(topology.node(site.pe).router_id);
    for (const NodeId pe : vpn.intent->former_pes) pes.insert(topology.node(pe).router_id);
    for (const IpAddress& pe : pes) {
      if (addresses.node_with(pe)) vpn.change.state_sync(pe);
    }
  }
  work_on(id, vpn, now);
}

void VpnScheduler::work_on(VpnId id, Case& vpn, Time now) {
  if (!vpn.intent || vpn.is_queued) return;
  const auto pending_before =
      vpn.is_confirmed() ? std::optional(vpn.reported->pending) : std::nullopt;
  Change::Status status = status_of(vpn);
  set_wake(id, vpn, never);

  if (status.is_done()) {
    report_success(id, vpn, status.pending);
  } else if (vpn.has_cause()) {
    if (context_.settings.profile == Profile::standard) wait_for_other_lsps(id, vpn, now);
    report_fault(id, vpn, *vpn.fault);
  } else if (status.fault) {
    report_fault(id, vpn, std::move(*status.fault));
  } else {
    wait(id, vpn, *status.awaited, now);
  }

  if (!vpn.is_confirmed() || vpn.reported->pending != pending_before) vpn.last_busy = now;
  if (vpn.is_settled()) {
    unsettled_.erase(id);
  } else {
    unsettled_.insert(id);
  }
}

void VpnScheduler::wait(VpnId id, Case& vpn, const IpAddress& awaited, Time now) {
  const session::Duration patience = context_.settings.patience;
  if (vpn.deadline == never) vpn.deadline = now + patience;
  if (now < vpn.deadline) {
    if (vpn.reported && !vpn.reported->fault) vpn.reported.reset();
    if (now >= vpn.slot_ends) free_slot(vpn);
    return set_wake(id, vpn, std::min(vpn.deadline, vpn.slot_ends));
  }

  vpn.fault = vpn.change.timeout_at(awaited);
  const bool is_standard = context_.settings.profile == Profile::standard;
  if (is_standard) wait_for_other_lsps(id, vpn, now);
  report_fault(id, vpn, *vpn.fault);
  if (is_standard) return;
  // A message may have been given up, or a PE may hold what the agent does not know of.
  const Time retry_at = vpn.deadline + patience * (1 << std::min(vpn.retries, most_doublings));
  if (now < retry_at) return set_wake(id, vpn, retry_at);
  ++vpn.retries;
  vpn.needs_new_paths = true;
  start_over(id, vpn);
}

// Plain routers may say nothing of a second broken route, while the first fault stands.
void VpnScheduler::wait_for_other_lsps(VpnId id, Case& vpn, Time now) {
  if (vpn.deadline == never) vpn.deadline = now + context_.settings.patience;
  if (now < vpn.deadline) return set_wake(id, vpn, vpn.deadline);
  for (Fault& fault : vpn.change.unanswered_lsps()) fail(vpn, std::move(fault));
}

Change::Status VpnScheduler::status_of(Case& vpn) {
  if (const auto pe = vpn.change.awaited_survey()) return {.awaited = pe};
  const Intent& intent = *vpn.intent;
  if (vpn.needs_aim) {
    const bool is_new = vpn.needs_new_paths || (vpn.aimed_at && vpn.aimed_at != intent.generation);
    if (auto fault = vpn.change.aim(intent, is_new)) return {.fault = std::move(fault)};
    vpn.aimed_at = intent.generation;
    vpn.needs_aim = false;
    vpn.needs_new_paths = false;
  }
  Change::Status status = vpn.change.advance();
  if (status.fault && status.fault->kind == FaultKind::refused) fail(vpn, status.fault);
  if (!intent.wanted) return status;
  if (const std::optional<LaneId> dead = dead_lane_in(intent)) {
    status.fault = fault_of_dead_lane(context_.routers.addresses(), *dead);
  }
  return status;
}

void VpnScheduler::report_fault(VpnId id, Case& vpn, Fault fault) {
  free_slot(vpn);
  Report report{.id = id,
                .generation = vpn.intent->generation,
                .fault = std::move(fault),
                .labels = vpn.change.labels()};
  if (vpn.reported == report) return;
  vpn.reported = report;
  report.token = context_.token;
  reports_.push_back(std::move(report));
}

void VpnScheduler::report_success(VpnId id, Case& vpn, const std::set<IpAddress>& pending) {
  free_slot(vpn);
  vpn.fault.reset();
  vpn.retries = 0;
  vpn.deadline = never;
  const AddressMap& addresses = context_.routers.addresses();
  Report report{.id = id, .generation = vpn.intent->generation, .labels = vpn.change.labels()};
  for (const IpAddress& pe : pending) report.pending.push_back(*addresses.node_with(pe));
  std::ranges::sort(report.pending);
  // Reading it again may have shown that all was well.
  const std::optional<Generation> before = std::exchange(vpn.repairs_from, std::nullopt);
  const bool was_repaired = before && before != vpn.change.generation();
  if (vpn.reported == report && !was_repaired) return;

  vpn.reported = report;
  report.recorded = vpn.change.recorded();
  report.was_repaired = was_repaired;
  report.token = context_.token;
  reports_.push_back(std::move(report));
  if (context_.settings.profile == Profile::hose) context_.net_info.set(*vpn.intent);
  answer_askers(id, vpn);
}

// Wang, figures 3 to 5: the CE that began it hears that the change is real.
void VpnScheduler::answer_askers(VpnId id, Case& vpn) {
  if (vpn.askers.empty() || vpn.asked_at == vpn.change.generation()) return;
  const auto ce_count = static_cast<std::uint16_t>(vpn.intent->vpn.sites.size());
  for (const IpAddress& pe : std::exchange(vpn.askers, {})) {
    context_.routers.send(
        pe, rsvp::HoseNotify{rsvp::ReroutingAck{id, ce_count}, extensions::vpn_session(id),
                             vpn.change.generation()});
  }
}

void VpnScheduler::free_slot(Case& vpn) {
  if (std::exchange(vpn.slot_ends, never) != never) --slots_taken_;
}

void VpnScheduler::set_wake(VpnId id, Case& vpn, Time wake) {
  if (vpn.wake == wake) return;
  wakes_.erase({std::exchange(vpn.wake, wake), id});
  if (wake != never) wakes_.emplace(wake, id);
}

Time VpnScheduler::next_wake() const {
  const bool can_open = has_queue() && slots_taken_ < context_.settings.window;
  if (can_open || !dirty_.empty()) return Time();
  return wakes_.empty() ? never : wakes_.begin()->first;
}

bool VpnScheduler::has_open_cases() const {
  const auto is_open = [this](const auto& wake) {
    const Case& vpn = cases_.at(wake.second);
    return wake.first <= vpn.deadline;
  };
  return has_queue() || !dirty_.empty() || std::ranges::any_of(wakes_, is_open);
}

}  // namespace hydrant::rsvp_driver

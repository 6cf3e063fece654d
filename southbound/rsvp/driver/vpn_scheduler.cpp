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
  for (auto next = vpns_.begin(); next != vpns_.end();) {
    auto& [id, vpn] = *next++;
    vpn.intent.reset();
    // Lanes are numbered for one topology.
    if (vpn.fault) vpn.fault = {vpn.fault->router, vpn.fault->reason, {}, vpn.fault->kind};
    vpn.signaller.drop_departed();
    free_slot(vpn);
    set_wake(id, vpn, never);
    if (vpn.signaller.pes().empty() && vpn.pes_to_sync.empty()) hand_over(id);
  }
}

void VpnScheduler::submit(Intent intent) {
  const VpnId id = intent.id;
  ScheduledVpn& vpn = vpns_.try_emplace(id, context_, id).first->second;
  const bool is_restoration = vpn.intent && dead_lane_in(*vpn.intent);
  if (vpn.target_generation != intent.generation) vpn.fault.reset();
  vpn.intent = std::move(intent);
  vpn.reported.reset();
  vpn.needs_target = true;
  vpn.deadline = never;
  enqueue(id, vpn, is_restoration);
}

std::optional<LaneId> VpnScheduler::dead_lane_in(const Intent& intent) const {
  const auto is_dead = [this](LaneId lane) { return context_.neighbours.is_dead(lane); };
  for (const Tree& tree : intent.trees) {
    const auto dead = std::ranges::find_if(tree.lanes, is_dead);
    if (dead != tree.lanes.end()) return *dead;
  }
  return std::nullopt;
}

void VpnScheduler::hand_over(VpnId id) {
  ScheduledVpn* vpn = find(id);
  if (vpn == nullptr) return;
  vpn->signaller.abandon();
  context_.net_info.remove(id);
  free_slot(*vpn);
  set_wake(id, *vpn, never);
  unsettled_.erase(id);
  vpns_.erase(id);
}

void VpnScheduler::hand_over_all() {
  while (!vpns_.empty()) hand_over(vpns_.begin()->first);
  restorations_.clear();
  queue_.clear();
  reports_.clear();
}

ScheduledVpn* VpnScheduler::find(VpnId id) {
  const auto found = vpns_.find(id);
  return found == vpns_.end() ? nullptr : &found->second;
}

ScheduledVpn* VpnScheduler::on_progress(VpnId id) {
  ScheduledVpn* vpn = mark_dirty(id);
  if (vpn != nullptr) vpn->deadline = never;
  return vpn;
}

ScheduledVpn* VpnScheduler::mark_dirty(VpnId id) {
  ScheduledVpn* vpn = find(id);
  if (vpn != nullptr && !std::exchange(vpn->is_dirty, true)) dirty_.push_back(id);
  return vpn;
}

// An error of the generation before says nothing of one that has not been sent yet. The first cause
// stands, but a later one adds its suspects, or one lasting fault would hide all others.
void VpnScheduler::record_fault(ScheduledVpn& vpn, std::optional<Fault> fault) {
  const bool is_outdated = vpn.intent && vpn.target_generation != vpn.intent->generation;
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
  ScheduledVpn& vpn = vpns_.at(id);
  vpn.pes_to_sync.insert(pe);
  vpn.repairs_from = vpn.signaller.generation();
  start_over(id, vpn);
}

void VpnScheduler::start_over(VpnId id, ScheduledVpn& vpn) {
  vpn.pes_to_sync.merge(vpn.signaller.pes());
  vpn.signaller.abandon();
  vpn.needs_sync = true;
  vpn.needs_target = true;
  vpn.deadline = never;
  free_slot(vpn);
  set_wake(id, vpn, never);
  enqueue(id, vpn);
}

// A VPN that was being worked on when the PE was asked, or is pending there, is left to the next
// audit.
std::vector<VpnId> VpnScheduler::compare_with(const PeInventory& inventory) {
  const NodeId pe = context_.neighbours.addresses().node_with(inventory.pe).value();
  std::set<VpnId> differing;
  for (const auto& [id, vpn] : vpns_) {
    if (!vpn.is_confirmed() || vpn.last_busy >= inventory.asked_at) continue;
    if (std::ranges::binary_search(vpn.reported->pending, pe)) continue;
    const auto found = inventory.vpns.find(id);
    Digest held = 0;
    if (found != inventory.vpns.end())
      held = std::reduce(found->second.begin(), found->second.end());
    if (held != digest_at(vpn.signaller.installed(), inventory.pe)) differing.insert(id);
  }
  for (const VpnId id : differing) repair(id, inventory.pe);

  std::vector<VpnId> others;
  for (const auto& [id, digest] : inventory.vpns) {
    const ScheduledVpn* vpn = find(id);
    if (vpn == nullptr || !vpn->intent) others.push_back(id);
  }
  return others;
}

std::map<IpAddress, std::vector<VpnId>> VpnScheduler::without_intent() const {
  std::map<IpAddress, std::vector<VpnId>> by_head_end;
  for (const auto& [id, vpn] : vpns_) {
    if (vpn.intent) continue;
    for (const IpAddress& pe : vpn.signaller.pes()) by_head_end[pe].push_back(id);
  }
  return by_head_end;
}

void VpnScheduler::on_sync_end(const IpAddress& pe, VpnId id, std::uint64_t serial) {
  ScheduledVpn* vpn = find(id);
  if (vpn == nullptr || !vpn->signaller.on_sync_end(pe, serial)) return;
  vpn->needs_target = true;
  on_progress(id);
}

// Until a router has answered a Hello, tears go to it once and unacknowledged.
void VpnScheduler::on_first_hello(const IpAddress& router) {
  for (const VpnId id : unsettled_) {
    if (vpns_.at(id).signaller.repeat_tears(router)) on_progress(id);
  }
}

void VpnScheduler::on_restart(const IpAddress& router) {
  for (auto& [id, vpn] : vpns_) {
    if (vpn.signaller.on_restart(router)) on_progress(id);
  }
}

// These keep their deadlines, or a router that comes and goes would put them off for ever.
void VpnScheduler::on_silence_changed() {
  for (const VpnId id : unsettled_) mark_dirty(id);
}

void VpnScheduler::enqueue(VpnId id, ScheduledVpn& vpn, bool is_restoration) {
  if (vpn.slot_ends != never) {
    on_progress(id);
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
    ScheduledVpn& vpn = vpns_.at(id);
    set_wake(id, vpn, never);
    advance_vpn(id, vpn, now);
  }
  for (const VpnId id : std::exchange(dirty_, {})) {
    ScheduledVpn* vpn = find(id);
    if (vpn != nullptr && std::exchange(vpn->is_dirty, false)) advance_vpn(id, *vpn, now);
  }
  while (has_queue() && slots_taken_ < context_.settings.window) {
    std::deque<VpnId>& queue = restorations_.empty() ? queue_ : restorations_;
    const VpnId id = queue.front();
    queue.pop_front();
    ScheduledVpn* vpn = find(id);
    if (vpn != nullptr && std::exchange(vpn->is_queued, false)) start(id, *vpn, now);
  }
}

void VpnScheduler::start(VpnId id, ScheduledVpn& vpn, Time now) {
  if (!vpn.intent) return;
  ++slots_taken_;
  vpn.slot_ends = now + slot_time;
  // Plain routers cannot be asked what they hold.
  if (std::exchange(vpn.needs_sync, false) && context_.settings.profile == Profile::hose) {
    const AddressMap& addresses = context_.neighbours.addresses();
    const Topology& topology = addresses.topology();
    std::set<IpAddress> pes = std::exchange(vpn.pes_to_sync, {});
    for (const Site& site : vpn.intent->vpn.sites) pes.insert(topology.node(site.pe).router_id);
    for (const NodeId pe : vpn.intent->former_pes) pes.insert(topology.node(pe).router_id);
    for (const IpAddress& pe : pes) {
      if (addresses.node_with(pe)) vpn.signaller.state_sync(pe);
    }
  }
  advance_vpn(id, vpn, now);
}

void VpnScheduler::advance_vpn(VpnId id, ScheduledVpn& vpn, Time now) {
  if (!vpn.intent || vpn.is_queued) return;
  const auto pending_before =
      vpn.is_confirmed() ? std::optional(vpn.reported->pending) : std::nullopt;
  VpnSignaller::Status status = signal(vpn);
  set_wake(id, vpn, never);

  if (status.is_done()) {
    report_success(id, vpn, status.pending);
  } else if (vpn.has_cause()) {
    if (context_.settings.profile == Profile::standard) wait_for_other_lsps(id, vpn, now);
    report_fault(id, vpn, *vpn.fault);
  } else if (status.fault) {
    report_fault(id, vpn, std::move(*status.fault));
  } else {
    wait_or_time_out(id, vpn, *status.awaited, now);
  }

  if (!vpn.is_confirmed() || vpn.reported->pending != pending_before) vpn.last_busy = now;
  if (vpn.is_settled()) {
    unsettled_.erase(id);
  } else {
    unsettled_.insert(id);
  }
}

void VpnScheduler::wait_or_time_out(VpnId id, ScheduledVpn& vpn, const IpAddress& awaited,
                                    Time now) {
  const session::Duration progress_timeout = context_.settings.progress_timeout;
  if (vpn.deadline == never) vpn.deadline = now + progress_timeout;
  if (now < vpn.deadline) {
    if (vpn.reported && !vpn.reported->fault) vpn.reported.reset();
    if (now >= vpn.slot_ends) free_slot(vpn);
    return set_wake(id, vpn, std::min(vpn.deadline, vpn.slot_ends));
  }

  vpn.fault = vpn.signaller.timeout_at(awaited);
  const bool is_standard = context_.settings.profile == Profile::standard;
  if (is_standard) wait_for_other_lsps(id, vpn, now);
  report_fault(id, vpn, *vpn.fault);
  if (is_standard) return;
  // A message may have been given up, or a PE may hold what the agent does not know of.
  const Time retry_at =
      vpn.deadline + progress_timeout * (1 << std::min(vpn.retries, most_doublings));
  if (now < retry_at) return set_wake(id, vpn, retry_at);
  ++vpn.retries;
  vpn.needs_new_paths = true;
  start_over(id, vpn);
}

// Plain routers may say nothing of a second broken route, while the first fault stands.
void VpnScheduler::wait_for_other_lsps(VpnId id, ScheduledVpn& vpn, Time now) {
  if (vpn.deadline == never) vpn.deadline = now + context_.settings.progress_timeout;
  if (now < vpn.deadline) return set_wake(id, vpn, vpn.deadline);
  for (Fault& fault : vpn.signaller.unanswered_lsps()) record_fault(vpn, std::move(fault));
}

VpnSignaller::Status VpnScheduler::signal(ScheduledVpn& vpn) {
  if (const auto pe = vpn.signaller.awaited_sync()) return {.awaited = pe};
  const Intent& intent = *vpn.intent;
  if (vpn.needs_target) {
    const bool is_new = vpn.needs_new_paths ||
                        (vpn.target_generation && vpn.target_generation != intent.generation);
    if (auto fault = vpn.signaller.set_target(intent, is_new)) return {.fault = std::move(fault)};
    vpn.target_generation = intent.generation;
    vpn.needs_target = false;
    vpn.needs_new_paths = false;
  }
  VpnSignaller::Status status = vpn.signaller.advance();
  if (status.fault && status.fault->kind == FaultKind::refused) record_fault(vpn, status.fault);
  if (!intent.wanted) return status;
  if (const std::optional<LaneId> dead = dead_lane_in(intent)) {
    status.fault = fault_of_dead_lane(context_.neighbours.addresses(), *dead);
  }
  return status;
}

void VpnScheduler::report_fault(VpnId id, ScheduledVpn& vpn, Fault fault) {
  free_slot(vpn);
  Report report{.id = id,
                .generation = vpn.intent->generation,
                .fault = std::move(fault),
                .labels = vpn.signaller.labels()};
  if (vpn.reported == report) return;
  vpn.reported = report;
  report.token = context_.token;
  reports_.push_back(std::move(report));
}

void VpnScheduler::report_success(VpnId id, ScheduledVpn& vpn, const std::set<IpAddress>& pending) {
  free_slot(vpn);
  vpn.fault.reset();
  vpn.retries = 0;
  vpn.deadline = never;
  const AddressMap& addresses = context_.neighbours.addresses();
  Report report{.id = id, .generation = vpn.intent->generation, .labels = vpn.signaller.labels()};
  for (const IpAddress& pe : pending) report.pending.push_back(*addresses.node_with(pe));
  std::ranges::sort(report.pending);
  // Reading it again may have shown that all was well.
  const std::optional<Generation> before = std::exchange(vpn.repairs_from, std::nullopt);
  const bool was_repaired = before && before != vpn.signaller.generation();
  if (vpn.reported == report && !was_repaired) return;

  vpn.reported = report;
  report.recorded = vpn.signaller.recorded();
  report.was_repaired = was_repaired;
  report.token = context_.token;
  reports_.push_back(std::move(report));
  if (context_.settings.abilities().relays_ces) context_.net_info.set(*vpn.intent);
  notify_requesting_pes(id, vpn);
}

// Wang, figures 3 to 5: the CE that began it hears that the change is real.
void VpnScheduler::notify_requesting_pes(VpnId id, ScheduledVpn& vpn) {
  if (vpn.requesting_pes.empty() || vpn.generation_at_request == vpn.signaller.generation()) return;
  const auto ce_count = static_cast<std::uint16_t>(vpn.intent->vpn.sites.size());
  for (const IpAddress& pe : std::exchange(vpn.requesting_pes, {})) {
    context_.neighbours.send(
        pe, rsvp::HoseNotify{rsvp::ReroutingAck{id, ce_count}, extensions::vpn_session(id),
                             vpn.signaller.generation()});
  }
}

void VpnScheduler::free_slot(ScheduledVpn& vpn) {
  if (std::exchange(vpn.slot_ends, never) != never) --slots_taken_;
}

void VpnScheduler::set_wake(VpnId id, ScheduledVpn& vpn, Time wake) {
  if (vpn.wake == wake) return;
  wakes_.erase({std::exchange(vpn.wake, wake), id});
  if (wake != never) wakes_.emplace(wake, id);
}

Time VpnScheduler::next_wake() const {
  const bool can_start = has_queue() && slots_taken_ < context_.settings.window;
  if (can_start || !dirty_.empty()) return Time();
  return wakes_.empty() ? never : wakes_.begin()->first;
}

bool VpnScheduler::has_work() const {
  const auto is_open = [this](const auto& wake) {
    const ScheduledVpn& vpn = vpns_.at(wake.second);
    return wake.first <= vpn.deadline;
  };
  return has_queue() || !dirty_.empty() || std::ranges::any_of(wakes_, is_open);
}

}  // namespace hydrant::rsvp_driver

// Decides the order in which the VPNs are signalled.
#include "southbound/rsvp/driver/vpn_scheduler.hpp"

#include <algorithm>
#include <numeric>

namespace hydrant::rsvp_driver {
namespace {

using session::never;
using session::Time;

// A slow VPN gives up its slot after this long, so that a queued VPN can start. The slow VPN's
// signalling continues without a slot.
constexpr std::chrono::seconds slot_time{2};

}  // namespace

void VpnScheduler::forget_intents() {
  reports_.clear();
  context_.net_info.reset();
  for (auto next = vpns_.begin(); next != vpns_.end();) {
    auto& [id, vpn] = *next++;
    vpn.intent.reset();
    // The lanes are removed from the fault, because their IDs are valid only in the old topology.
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
  if (vpn != nullptr && !vpn->is_dirty) {
    vpn->is_dirty = true;
    dirty_.push_back(id);
  }
  return vpn;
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

// A VPN is left to the next audit if it has been busy since the PE was asked, or if the PE is
// one of its pending PEs. In both cases the inventory may differ from the records though nothing
// is wrong.
std::vector<VpnId> VpnScheduler::compare_with(const PeInventory& inventory) {
  const NodeId pe = context_.neighbours.addresses().node_with(inventory.pe).value();
  std::set<VpnId> differing;
  for (const auto& [id, vpn] : vpns_) {
    if (!vpn.is_confirmed() || vpn.last_busy >= inventory.asked_at) continue;
    if (std::ranges::binary_search(vpn.reported->pending, pe)) continue;
    const auto found = inventory.vpns.find(id);
    Digest held = 0;
    if (found != inventory.vpns.end()) {
      held = std::reduce(found->second.begin(), found->second.end());
    }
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

std::map<IpAddress, std::vector<VpnId>> VpnScheduler::vpns_without_intent_by_pe() const {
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

// Repeats the unconfirmed PathTears to the router. Until a router has answered a Hello, each
// PathTear is sent to it once and without acknowledgement, so it may have been lost.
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

// The VPNs' timeouts are left running. If they restarted here, a router that keeps falling silent
// and coming back would put them off for ever.
void VpnScheduler::on_silence_changed() {
  for (const VpnId id : unsettled_) mark_dirty(id);
}

void VpnScheduler::enqueue(VpnId id, ScheduledVpn& vpn, bool is_restoration) {
  if (vpn.slot_ends != never) {
    on_progress(id);
  } else if (is_restoration) {
    vpn.is_queued = true;
    restorations_.push_back(id);
  } else if (!vpn.is_queued) {
    vpn.is_queued = true;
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
  const std::vector<VpnId> dirty = std::exchange(dirty_, {});
  for (const VpnId id : dirty) {
    ScheduledVpn* vpn = find(id);
    if (vpn == nullptr || !vpn->is_dirty) continue;
    vpn->is_dirty = false;
    advance_vpn(id, *vpn, now);
  }
  while (has_queue() && slots_taken_ < context_.settings.window) {
    std::deque<VpnId>& queue = restorations_.empty() ? queue_ : restorations_;
    const VpnId id = queue.front();
    queue.pop_front();
    ScheduledVpn* vpn = find(id);
    if (vpn == nullptr || !vpn->is_queued) continue;
    vpn->is_queued = false;
    start(id, *vpn, now);
  }
}

void VpnScheduler::start(VpnId id, ScheduledVpn& vpn, Time now) {
  if (!vpn.intent) return;
  ++slots_taken_;
  vpn.slot_ends = now + slot_time;
  const bool needs_sync = std::exchange(vpn.needs_sync, false);
  // Plain routers cannot be asked what they hold.
  if (needs_sync && context_.settings.abilities().allows_adoption) {
    const AddressMap& addresses = context_.neighbours.addresses();
    const Topology& topology = addresses.topology();
    std::set<IpAddress> pes = std::exchange(vpn.pes_to_sync, {});
    for (const Site& site : vpn.intent->vpn.sites) pes.insert(topology.node(site.pe).router_id);
    for (const NodeId pe : vpn.intent->former_pes) pes.insert(topology.node(pe).router_id);
    for (const IpAddress& pe : pes) {
      if (addresses.node_with(pe)) vpn.signaller.start_sync(pe);
    }
  }
  advance_vpn(id, vpn, now);
}

void VpnScheduler::free_slot(ScheduledVpn& vpn) {
  if (vpn.slot_ends == never) return;
  vpn.slot_ends = never;
  --slots_taken_;
}

void VpnScheduler::set_wake(VpnId id, ScheduledVpn& vpn, Time wake) {
  if (vpn.wake == wake) return;
  wakes_.erase({vpn.wake, id});
  vpn.wake = wake;
  if (wake != never) wakes_.emplace(wake, id);
}

Time VpnScheduler::next_wake() const {
  const bool can_start = has_queue() && slots_taken_ < context_.settings.window;
  if (can_start || !dirty_.empty()) return Time();
  return wakes_.empty() ? never : wakes_.begin()->first;
}

bool VpnScheduler::has_work() const {
  // A wake-up that is later than the VPN's deadline does not count as work. It only retries a
  // change that has already been reported as timed out.
  const auto is_open = [this](const auto& wake) {
    const ScheduledVpn& vpn = vpns_.at(wake.second);
    return wake.first <= vpn.deadline;
  };
  return has_queue() || !dirty_.empty() || std::ranges::any_of(wakes_, is_open);
}

}  // namespace hydrant::rsvp_driver

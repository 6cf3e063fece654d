// Takes one VPN a step further, times it out, and writes its reports.
#include <algorithm>

#include "southbound/rsvp/driver/faults.hpp"
#include "southbound/rsvp/driver/vpn_scheduler.hpp"

namespace hydrant::rsvp_driver {
namespace {

using session::never;
using session::Time;

// The pause before a timed-out change is tried again doubles at most this many times.
constexpr int most_doublings = 4;

}  // namespace

// A fault is ignored while the signaller still works on an earlier intent. Once a fault names a
// cause, that fault is kept, and later faults add their suspect lanes to it. Without those lanes,
// one lasting fault would hide all the others.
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
    set_wake(id, vpn, std::min(vpn.deadline, vpn.slot_ends));
    return;
  }

  vpn.fault = vpn.signaller.timeout_at(awaited);
  const bool is_standard = context_.settings.profile == Profile::standard;
  if (is_standard) wait_for_other_lsps(id, vpn, now);
  report_fault(id, vpn, *vpn.fault);
  if (is_standard) return;
  // The speaker may have stopped retransmitting a message, or a PE may hold something unknown to
  // the agent. So after a pause the VPN starts over with a state sync.
  const Time retry_at =
      vpn.deadline + progress_timeout * (1 << std::min(vpn.retries, most_doublings));
  if (now < retry_at) {
    set_wake(id, vpn, retry_at);
    return;
  }
  ++vpn.retries;
  vpn.needs_new_paths = true;
  start_over(id, vpn);
}

// After one LSP has failed, plain routers may never report that another is broken too. So this
// waits for the timeout, and then adds every LSP that is still unanswered to the VPN's fault.
void VpnScheduler::wait_for_other_lsps(VpnId id, ScheduledVpn& vpn, Time now) {
  if (vpn.deadline == never) vpn.deadline = now + context_.settings.progress_timeout;
  if (now < vpn.deadline) {
    set_wake(id, vpn, vpn.deadline);
    return;
  }
  for (Fault& fault : vpn.signaller.unanswered_lsps()) record_fault(vpn, std::move(fault));
}

VpnSignaller::Status VpnScheduler::signal(ScheduledVpn& vpn) {
  if (const auto pe = vpn.signaller.awaited_sync()) return {.awaited = pe};
  const Intent& intent = *vpn.intent;
  if (vpn.needs_target) {
    const bool is_new_generation =
        vpn.target_generation && vpn.target_generation != intent.generation;
    const bool resends_all = vpn.needs_new_paths || is_new_generation;
    if (auto fault = vpn.signaller.set_target(intent, resends_all)) {
      return {.fault = std::move(fault)};
    }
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
  // A repair is reported only if it had to raise the generation. Otherwise its state sync has shown
  // that the PEs already held the right state.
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

// Tells the CEs that asked for a change that it is in place (Wang, figures 3 to 5).
void VpnScheduler::notify_requesting_pes(VpnId id, ScheduledVpn& vpn) {
  if (vpn.requesting_pes.empty() || vpn.generation_at_request == vpn.signaller.generation()) return;
  const auto ce_count = static_cast<std::uint16_t>(vpn.intent->vpn.sites.size());
  for (const IpAddress& pe : vpn.requesting_pes) {
    context_.neighbours.send(
        pe, rsvp::HoseNotify{rsvp::ReroutingAck{id, ce_count}, extensions::vpn_session(id),
                             vpn.signaller.generation()});
  }
  vpn.requesting_pes.clear();
}

}  // namespace hydrant::rsvp_driver

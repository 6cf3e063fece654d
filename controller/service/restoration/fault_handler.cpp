#include "controller/service/restoration/fault_handler.hpp"

#include <algorithm>

#include "controller/service/restoration/link_failure.hpp"
#include "controller/service/restoration/partition.hpp"
#include "controller/service/restoration/recovery_policy.hpp"
#include "controller/service/restoration/reroute.hpp"
#include "controller/service/restoration/retries.hpp"
#include "controller/service/restoration/rollback.hpp"
#include "controller/service/restoration/router_refusal.hpp"
#include "controller/service/restoration/silent_pe.hpp"
#include "support/log.hpp"

namespace hydrant {
namespace {

// Standard routers never report that a link is back, so the links of a failed LSP are avoided for
// this long.
constexpr std::chrono::minutes suspect_memory{10};

Phase phase_of(const Network& network, const VpnRecord& record) {
  if (record.current().holds_nothing()) return Phase::tearing_down;
  if (!record.has_served()) return Phase::starting;
  if (record.steps.empty()) return Phase::serving;
  const Stage& confirmed = *record.confirmed;
  if (network.find(LaneStatus::down, confirmed.reservations())) return Phase::restoring;
  const bool is_going_back =
      record.last().order == confirmed.order && layouts_of(record.last()) == layouts_of(confirmed);
  return is_going_back || record.retry_state.is_leaving_failed_routes ? Phase::serving
                                                                      : Phase::changing;
}

// Handles one fault. It notes the fault in a copy of the record, describes the situation to the
// recovery policy, and carries out the policy's action.
class FaultHandler {
 public:
  FaultHandler(Transaction& transaction, VpnRecord record, const Fault& fault)
      : transaction_(transaction),
        record_(std::move(record)),
        fault_(fault),
        cause_(cause_of(fault)),
        router_(record_.topology->find_node(fault.router)),
        phase_(phase_of(transaction.network(), record_)) {}

  void run() {
    RetryState& retry_state = record_.retry_state;
    retry_state.last_handled_fault = {record_.current().generation, fault_};
    int& faults =
        fault_.kind == FaultKind::refused ? retry_state.refusals : retry_state.broken_routes;
    const Network& network = transaction_.network();
    const Situation situation{.phase = phase_,
                              .earlier_faults = faults,
                              .crosses_dead_link = uses_failed_link(network, record_),
                              .is_router_split_off = is_router_split_off(),
                              .has_new_suspects = has_new_suspects(),
                              .is_backing_off = is_backing_off(retry_state, transaction_.now())};
    const Action action = action_for(situation, fault_.kind);

    // Silence, a known link failure and a fault during a teardown use up none of the VPN's tries.
    const bool counts = fault_.kind != FaultKind::unreachable && action != Action::restore &&
                        phase_ != Phase::tearing_down;
    if (counts) {
      ++faults;
      const bool is_repeat = record_.stall && record_.stall->reason == cause_;
      const char* what = fault_.kind == FaultKind::refused ? "was turned down by" : "is broken at";
      if (!is_repeat) {
        transaction_.add_event(record_, "vpn.fault", fmt::format("{} {}", what, cause_));
      }
    }
    if (!try_action(action)) retry_later(transaction_, record_, cause_);
  }

 private:
  // Returns false if the VPN has to be retried later.
  bool try_action(Action action) {
    switch (action) {
      case Action::wait:
        wait_for_router(transaction_, record_, router_, cause_);
        return true;
      case Action::restore:
        restore_after_link_failure(transaction_, record_);
        return true;
      case Action::restore_around:
        avoid_blamed();
        return try_reroute(transaction_, record_, record_.last().order);
      case Action::cut_off_router:
        cut_off_silent_pe(transaction_, record_, *router_, cause_);
        return true;
      case Action::move:
        return try_move();
      case Action::detour:
        avoid_blamed();
        if (try_detour(transaction_, record_)) return true;
        return try_action(action_without_detour(phase_));
      case Action::roll_back:
        back_off(record_.retry_state, transaction_.now());
        return try_roll_back(transaction_, record_, cause_);
      case Action::fail:
        record_.reason = cause_;
        return try_tear_down_as_failed(transaction_, record_);
      case Action::retry_later:
        if (phase_ != Phase::tearing_down) suspect_blamed();
        break;
    }
    return false;
  }

  [[nodiscard]] bool is_router_split_off() const {
    if (!router_ || !record_.last().serves(*router_)) return false;
    return is_isolated(transaction_.network(), *router_) || !record_.last().islands.empty();
  }

  [[nodiscard]] bool has_new_suspects() const {
    const std::span<const LaneId> known = suspects_of(transaction_, record_);
    return std::ranges::any_of(fault_.suspects, [&](LaneId lane) {
      return std::ranges::find(known, lane) == known.end();
    });
  }

  // Returns the lane that the fault names, or else its suspects, or else all the router's lanes.
  [[nodiscard]] std::vector<LaneId> blamed_lanes() const {
    if (fault_.lane) return {*fault_.lane};
    if (!fault_.suspects.empty() || !router_) return fault_.suspects;
    return lanes_at(*record_.topology, *router_);
  }

  // Closes the blamed lanes to this VPN's plans, and lengthens the VPN's backoff.
  void avoid_blamed() {
    back_off(record_.retry_state, transaction_.now());
    for (const LaneId lane : blamed_lanes()) record_.retry_state.avoided_lanes.push_back(lane);
  }

  // Adds the blamed lanes to the VPN's suspects, and returns them. RSVP needs both directions of a
  // link, so a broken route makes both directions suspect.
  std::vector<LaneId> suspect_blamed() {
    RetryState& retry_state = record_.retry_state;
    if (suspects_of(transaction_, record_).empty()) retry_state.suspects.clear();
    retry_state.is_leaving_failed_routes = true;
    if (!fault_.suspects.empty()) {
      retry_state.suspects_expire_at = transaction_.now() + suspect_memory;
    }

    std::vector<LaneId> lanes = blamed_lanes();
    if (fault_.kind == FaultKind::link_down) {
      for (const LaneId lane : blamed_lanes()) {
        lanes.push_back(opposite_lane(*record_.topology, lane));
      }
    }
    for (const LaneId lane : lanes) {
      std::erase(retry_state.suspects, lane);
      retry_state.suspects.push_back(lane);
    }
    return lanes;
  }

  // Tries to move the VPN off the blamed lanes. The backoff is lengthened on a copy of the record,
  // because after a failed move `retry_later` lengthens it on the original. Either way, the fault
  // counts only once.
  bool try_move() {
    const std::vector<LaneId> lanes = suspect_blamed();
    VpnRecord moved = record_;
    back_off(moved.retry_state, transaction_.now());
    return try_move_off(transaction_, moved, lanes);
  }

  Transaction& transaction_;
  VpnRecord record_;
  const Fault& fault_;
  const std::string cause_;
  const std::optional<NodeId> router_;
  const Phase phase_;
};

}  // namespace

void on_fault(Transaction& transaction, const VpnRecord& record, const Fault& fault) {
  FaultHandler(transaction, record, fault).run();
}

// The fault's text comes from another program, so it is made printable. It could otherwise contain
// a NUL, which PostgreSQL cannot store as text.
std::string cause_of(const Fault& fault) {
  return printable(fmt::format("router {}: {}", fault.router, fault.reason));
}

}  // namespace hydrant

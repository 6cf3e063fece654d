#include "controller/service/restoration/faults.hpp"

#include <algorithm>

#include "controller/service/restoration/holdups.hpp"
#include "controller/service/restoration/partition.hpp"
#include "controller/service/restoration/recovery_policy.hpp"
#include "controller/service/restoration/restoration.hpp"
#include "support/log.hpp"

namespace hydrant {
namespace {

// Plain routers never say that a link is back, so the links of a failed LSP are avoided this long.
constexpr std::chrono::minutes suspect_memory{10};

Phase phase_of(const Network& network, const VpnRecord& record) {
  if (record.current().holds_nothing()) return Phase::tearing_down;
  if (!record.has_served()) return Phase::starting;
  if (record.steps.empty()) return Phase::serving;
  const Stage& settled = *record.settled;
  if (network.find(LaneStatus::down, settled.reservations())) return Phase::restoring;
  const bool is_going_back =
      record.last().order == settled.order && layouts_of(record.last()) == layouts_of(settled);
  return is_going_back || record.setbacks.is_moving ? Phase::serving : Phase::changing;
}

// One fault, from the policy's verdict to the record's next course.
class FaultHandler {
 public:
  FaultHandler(Draft& draft, VpnRecord record, const Fault& fault)
      : draft_(draft),
        record_(std::move(record)),
        fault_(fault),
        cause_(cause_of(fault)),
        router_(record_.topology->find_node(fault.router)),
        phase_(phase_of(draft.network(), record_)) {}

  void run() {
    Setbacks& setbacks = record_.setbacks;
    setbacks.handled = {record_.current().generation, fault_};
    int& faults = fault_.kind == FaultKind::refused ? setbacks.refusals : setbacks.broken_routes;
    const Network& network = draft_.network();
    const Action action = action_for({.phase = phase_,
                                      .earlier_faults = faults,
                                      .crosses_dead_link = is_broken(network, record_),
                                      .is_router_split_off = is_router_split_off(),
                                      .has_new_suspects = has_new_suspects(),
                                      .is_flapping = is_flapping(setbacks, draft_.now())},
                                     fault_.kind);

    const bool counts = fault_.kind != FaultKind::unreachable && action != Action::restore &&
                        phase_ != Phase::tearing_down;
    if (counts) {
      ++faults;
      const bool is_repeat = record_.holdup && record_.holdup->reason == cause_;
      const char* what = fault_.kind == FaultKind::refused ? "was turned down by" : "is broken at";
      if (!is_repeat) draft_.note(record_, "vpn.fault", fmt::format("{} {}", what, cause_));
    }
    if (!try_to(action)) retry_later(draft_, record_, cause_);
  }

 private:
  bool try_to(Action action) {
    switch (action) {
      case Action::wait:
        wait();
        return true;
      case Action::restore:
        restore(draft_, record_);
        return true;
      case Action::restore_around:
        avoid_blamed();
        return try_reroute(draft_, record_, record_.last().order);
      case Action::cut_off_router:
        cut_off_router();
        return true;
      case Action::move:
        return move();
      case Action::detour:
        avoid_blamed();
        return detour() || try_to(action_without_detour(phase_));
      case Action::roll_back:
        back_off(record_.setbacks, draft_.now());
        return try_roll_back(draft_, record_, cause_);
      case Action::fail:
        return fail();
      case Action::retry_later:
        if (phase_ != Phase::tearing_down) suspect_blamed();
        break;
    }
    return false;
  }

  [[nodiscard]] bool is_router_split_off() const {
    if (!router_ || !record_.last().serves(*router_)) return false;
    return is_isolated(draft_.network(), *router_) || !record_.last().islands.empty();
  }

  [[nodiscard]] bool has_new_suspects() const {
    const std::span<const LaneId> known = suspects_of(draft_, record_);
    return std::ranges::any_of(fault_.suspects, [&](LaneId lane) {
      return std::ranges::find(known, lane) == known.end();
    });
  }

  [[nodiscard]] std::vector<LaneId> blamed() const {
    if (fault_.lane) return {*fault_.lane};
    if (!fault_.suspects.empty() || !router_) return fault_.suspects;
    return lanes_at(*record_.topology, *router_);
  }

  void avoid_blamed() {
    back_off(record_.setbacks, draft_.now());
    for (const LaneId lane : blamed()) record_.setbacks.avoided.push_back(lane);
  }

  // RSVP needs both directions of a link, so a broken route casts suspicion on both.
  std::vector<LaneId> suspect_blamed() {
    Setbacks& setbacks = record_.setbacks;
    if (suspects_of(draft_, record_).empty()) setbacks.suspects.clear();
    setbacks.is_moving = true;
    if (!fault_.suspects.empty()) setbacks.suspects_until = draft_.now() + suspect_memory;

    std::vector<LaneId> lanes = blamed();
    if (fault_.kind == FaultKind::link_down) {
      for (const LaneId lane : blamed()) lanes.push_back(opposite_lane(*record_.topology, lane));
    }
    for (const LaneId lane : lanes) {
      std::erase(setbacks.suspects, lane);
      setbacks.suspects.push_back(lane);
    }
    return lanes;
  }

  // The steps that are queued go ahead, if they lead to a stage that does not need the router.
  void wait() {
    const bool is_needed = router_ && record_.last().serves(*router_);
    if (record_.steps.size() > 1 && !is_needed &&
        try_divert(draft_, record_, remaining_course(record_, 1))) {
      return;
    }
    record_.setbacks.awaited = router_;
    wait_for_answer(draft_, record_, cause_);
  }

  // A move counts toward the pause once, whether it is made or the VPN has to retry later.
  bool move() {
    const std::vector<LaneId> lanes = suspect_blamed();
    VpnRecord moved = record_;
    back_off(moved.setbacks, draft_.now());
    return try_move(draft_, moved, lanes);
  }

  void cut_off_router() {
    if (try_without(draft_, record_, *router_)) {
      draft_.note(record_, "vpn.rerouted", "goes on without " + cause_);
    } else {
      wait();
    }
  }

  // It goes first to the last confirmed stage, which clears away what the refusal left behind.
  bool detour() {
    const Stage& goal = record_.last();
    const Layouts confirmed = record_.settled ? base_of(record_) : Layouts{vacant(record_.vpn())};
    for (const Leeway& leeway : leeways_for(draft_, record_)) {
      auto course =
          course_toward(draft_, confirmed, {goal.order, goal.cut_off, leeway.max_delay_ms},
                        free_for(draft_, record_, leeway));
      if (!course) continue;
      course->steps.insert(course->steps.begin(), confirmed);
      return try_divert(draft_, record_, std::move(*course));
    }
    return false;
  }

  bool fail() {
    record_.reason = cause_;
    const Course teardown{record_.last().order, {{vacant(record_.vpn())}}, {}, Purpose::failure};
    return try_divert(draft_, record_, teardown);
  }

  Draft& draft_;
  VpnRecord record_;
  const Fault& fault_;
  const std::string cause_;
  const std::optional<NodeId> router_;
  const Phase phase_;
};

}  // namespace

void take_fault(Draft& draft, const VpnRecord& record, const Fault& fault) {
  FaultHandler(draft, record, fault).run();
}

bool waits_in_vain(const Network& network, const VpnRecord& record) {
  const std::optional<NodeId>& router = record.setbacks.awaited;
  return router && !record.setbacks.retry_at && record.last().serves(*router) &&
         is_isolated(network, *router);
}

void stop_waiting(Draft& draft, const VpnRecord& record) {
  if (!waits_in_vain(draft.network(), record)) return;
  take_fault(draft, record, silence_of(record, *record.setbacks.awaited));
}

// These words are another program's, and PostgreSQL's text cannot hold a NUL.
std::string cause_of(const Fault& fault) {
  return printable(fmt::format("router {}: {}", fault.router, fault.reason));
}

Fault silence_of(const VpnRecord& record, NodeId pe) {
  return {.router = record.topology->node(pe).name,
          .reason = "it does not answer",
          .kind = FaultKind::unreachable};
}

void retry(Draft& draft, const VpnRecord& record) {
  if (!record.setbacks.retry_at) return;
  const bool is_teardown = record.current().holds_nothing() && !is_broken(draft.network(), record);
  const bool is_under_way = is_teardown ? try_divert(draft, record, remaining_course(record))
                                        : try_reroute(draft, record, record.last().order);
  if (!is_under_way) return retry_later(draft, record, record.holdup.value().reason);
  // It goes on saying why until routers confirm something.
  VpnRecord retried = *draft.find(record.id);
  retried.holdup = record.holdup;
  draft.put(std::move(retried));
}

}  // namespace hydrant

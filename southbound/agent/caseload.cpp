#include "southbound/agent/caseload.hpp"

#include <algorithm>

namespace hydrant::agent {
namespace {

using session::never;
using session::Time;
using Knowledge = Case::Knowledge;
using Reported = Case::Reported;

// A VPN that is slow gives up its place in the window after this long, and goes on beside it.
constexpr std::chrono::seconds slot_time{2};

// A VPN that is gone is remembered for this long, so that its return needs no census.
constexpr std::chrono::minutes afterlife{1};

}  // namespace

void Caseload::on_new_topology() {
  reports_.clear();
  workshop_.outlook.reset();
  for (auto next = cases_.begin(); next != cases_.end();) {
    auto& [id, vpn] = *next++;
    vpn.intent.reset();
    if (vpn.fault) vpn.fault->lane.reset();
    vpn.change.drop_departed();
    free_slot(vpn);
    set_wake(id, vpn, never);
    if (vpn.change.is_empty()) erase(id);
  }
}

void Caseload::submit(Intent intent) {
  const VpnId id = intent.id;
  Case& vpn = cases_.try_emplace(id, workshop_, id).first->second;
  if (workshop_.settings.profile == Profile::standard) vpn.knowledge = Knowledge::full;
  if (vpn.aimed_at != intent.generation) vpn.fault.reset();
  // A first generation has had no other layout, so only its own PEs need be asked.
  const bool has_past = intent.generation != Generation(1) || !intent.wanted;
  vpn.intent = std::move(intent);
  vpn.reported = Reported::nothing;
  vpn.needs_aim = true;
  vpn.deadline = never;
  if (has_past) require_census(id, vpn);
  enqueue(id, vpn);
}

void Caseload::require_census(VpnId id, Case& vpn) {
  if (vpn.knowledge >= Knowledge::in_census) return;
  vpn.knowledge = Knowledge::in_census;
  free_slot(vpn);
  census_.join(id);
}

void Caseload::hand_over(VpnId id) {
  Case* vpn = find(id);
  if (vpn == nullptr) return;
  vpn->change.abandon();
  workshop_.outlook.remove(id);
  erase(id);
}

Case* Caseload::find(VpnId id) {
  const auto found = cases_.find(id);
  return found == cases_.end() ? nullptr : &found->second;
}

Case* Caseload::touch(VpnId id) {
  Case* vpn = find(id);
  if (vpn == nullptr) return nullptr;
  vpn->deadline = never;
  if (!std::exchange(vpn->is_dirty, true)) dirty_.push_back(id);
  return vpn;
}

// An error of the generation before says nothing of one that has not been sent yet.
void Caseload::fail(Case& vpn, std::optional<Fault> fault) {
  const bool is_outdated = vpn.intent && vpn.aimed_at != vpn.intent->generation;
  if (fault && !vpn.fault && !is_outdated) vpn.fault = std::move(fault);
}

void Caseload::on_discovery(VpnId id) {
  Case& vpn = *touch(id);
  vpn.needs_aim = true;
  if (vpn.change.generation() > Generation(1)) require_census(id, vpn);
}

void Caseload::on_survey_end(const IpAddress& pe, const signalling::Survey& survey, Time now) {
  if (!survey.vpn) return census_.on_end(pe, survey, now);
  if (Case* vpn = touch(*survey.vpn)) vpn->unsurveyed.erase(pe);
}

// Until a router has answered a Hello, tears go to it once and unacknowledged.
void Caseload::on_first_hello(const IpAddress& router) {
  for (auto& [id, vpn] : cases_) {
    if (vpn.change.repeat_tears(router)) touch(id);
  }
}

void Caseload::on_restart(const IpAddress& router) {
  census_.on_restart(router);
  for (auto& [id, vpn] : cases_) {
    const bool holds_nothing_now = vpn.unsurveyed.erase(router) > 0;
    if (vpn.change.on_restart(router) || holds_nothing_now) touch(id);
  }
}

void Caseload::enqueue(VpnId id, Case& vpn) {
  if (vpn.slot_ends != never) {
    touch(id);
  } else if (vpn.knowledge != Knowledge::in_census && !std::exchange(vpn.is_queued, true)) {
    queue_.push_back(id);
  }
}

void Caseload::advance(Time now) {
  for (const VpnId id : census_.take_finished(now)) {
    Case* vpn = find(id);
    if (vpn == nullptr || vpn->knowledge != Knowledge::in_census) continue;
    vpn->knowledge = Knowledge::full;
    enqueue(id, *vpn);
  }
  while (!wakes_.empty() && wakes_.begin()->first <= now) {
    const VpnId id = wakes_.begin()->second;
    Case& vpn = cases_.at(id);
    set_wake(id, vpn, never);
    const bool is_gone = vpn.reported == Reported::success && vpn.change.is_empty();
    is_gone ? erase(id) : work_on(id, vpn, now);
  }
  for (const VpnId id : std::exchange(dirty_, {})) {
    Case* vpn = find(id);
    if (vpn != nullptr && std::exchange(vpn->is_dirty, false)) work_on(id, *vpn, now);
  }
  while (!queue_.empty() && slots_taken_ < workshop_.settings.window) {
    const VpnId id = queue_.front();
    queue_.pop_front();
    Case* vpn = find(id);
    if (vpn != nullptr && std::exchange(vpn->is_queued, false)) open(id, *vpn, now);
  }
}

void Caseload::open(VpnId id, Case& vpn, Time now) {
  if (!vpn.intent || vpn.knowledge == Knowledge::in_census) return;
  ++slots_taken_;
  vpn.slot_ends = now + slot_time;
  if (vpn.knowledge == Knowledge::none) {
    vpn.knowledge = Knowledge::asking_pes;
    const Topology& topology = workshop_.routers.directory().topology();
    for (const Site& site : vpn.intent->vpn.sites)
      vpn.unsurveyed.insert(topology.node(site.pe).router_id);
    for (const IpAddress& pe : vpn.unsurveyed)
      workshop_.routers.send(pe, signalling::start_of({id, 1}));
  }
  work_on(id, vpn, now);
}

void Caseload::work_on(VpnId id, Case& vpn, Time now) {
  if (!vpn.intent || vpn.is_queued || vpn.knowledge == Knowledge::in_census) return;
  const Change::Status status = status_of(vpn);
  if (status.fault && !vpn.fault) vpn.fault = status.fault;
  if (status.is_done()) {
    vpn.fault.reset();
    report(id, vpn, Reported::success);
    return set_wake(id, vpn, vpn.intent->wanted ? never : now + afterlife);
  }

  if (vpn.deadline == never) vpn.deadline = now + workshop_.settings.patience;
  const bool is_silent = status.awaited && workshop_.routers.is_silent(*status.awaited);
  if (!vpn.fault && (is_silent || now >= vpn.deadline)) {
    vpn.fault = timeout_at(*status.awaited, *vpn.intent);
    vpn.change.repeat_tears(*status.awaited);
  }
  if (vpn.fault) {
    report(id, vpn, Reported::fault);
    return set_wake(id, vpn, never);
  }
  vpn.reported = Reported::nothing;
  if (now >= vpn.slot_ends) free_slot(vpn);
  set_wake(id, vpn, std::min(vpn.deadline, vpn.slot_ends));
}

Change::Status Caseload::status_of(Case& vpn) {
  const Routers& routers = workshop_.routers;
  if (vpn.knowledge == Knowledge::asking_pes && !vpn.unsurveyed.empty()) {
    const auto is_silent = [&routers](const IpAddress& pe) { return routers.is_silent(pe); };
    const auto silent = std::ranges::find_if(vpn.unsurveyed, is_silent);
    return {.awaited = silent == vpn.unsurveyed.end() ? *vpn.unsurveyed.begin() : *silent};
  }
  vpn.knowledge = Knowledge::full;
  const Intent& intent = *vpn.intent;
  if (vpn.needs_aim) {
    const bool is_new = vpn.aimed_at && vpn.aimed_at != intent.generation;
    if (auto fault = vpn.change.aim(intent, is_new)) return {.fault = std::move(fault)};
    vpn.aimed_at = intent.generation;
    vpn.needs_aim = false;
  }
  Change::Status status = vpn.change.advance();
  if (status.fault || !intent.wanted) return status;
  for (const Tree& tree : intent.trees) {
    const auto is_dead = [&routers](LaneId lane) { return routers.is_dead(lane); };
    const auto dead = std::ranges::find_if(tree.lanes, is_dead);
    if (dead != tree.lanes.end()) status.fault = routers.directory().dead_lane(*dead);
  }
  return status;
}

// A head-end that answers is not to blame for a router further on that does not.
Fault Caseload::timeout_at(const IpAddress& awaited, const Intent& intent) {
  Routers& routers = workshop_.routers;
  const Directory& directory = routers.directory();
  if (routers.has_backlog(awaited)) routers.set_silent(awaited, true);
  if (routers.is_silent(awaited)) return {directory.name_of(awaited), "it does not answer"};
  for (const Tree& tree : intent.trees) {
    for (const LaneId lane : tree.lanes) {
      const Node& node =
          directory.topology().node(directory.topology().head(directory.topology().lane(lane).arc));
      if (routers.is_silent(node.router_id) || routers.is_unheard(node.router_id)) {
        return {node.name, "it does not answer"};
      }
    }
  }
  return {directory.name_of(awaited), "its LSPs were not confirmed in time"};
}

void Caseload::report(VpnId id, Case& vpn, Reported outcome) {
  free_slot(vpn);
  if (std::exchange(vpn.reported, outcome) == outcome) return;
  Report& report = reports_.emplace_back(Report{id, vpn.intent->generation, vpn.fault});
  if (outcome != Reported::success) return;
  report.recorded = vpn.change.recorded();
  if (workshop_.settings.profile == Profile::hose) workshop_.outlook.set(*vpn.intent);

  // Wang, figures 3 to 5: the CE that began it hears that the change is real.
  if (vpn.askers.empty() || vpn.asked_at == vpn.change.generation()) return;
  const auto ce_count = static_cast<std::uint16_t>(vpn.intent->vpn.sites.size());
  for (const IpAddress& pe : std::exchange(vpn.askers, {})) {
    workshop_.routers.send(
        pe, rsvp::HoseNotify{rsvp::ReroutingAck{id, ce_count}, signalling::vpn_session(id),
                             vpn.change.generation()});
  }
}

void Caseload::free_slot(Case& vpn) {
  if (std::exchange(vpn.slot_ends, never) != never) --slots_taken_;
}

void Caseload::set_wake(VpnId id, Case& vpn, Time wake) {
  if (vpn.wake == wake) return;
  wakes_.erase({std::exchange(vpn.wake, wake), id});
  if (wake != never) wakes_.emplace(wake, id);
}

void Caseload::erase(VpnId id) {
  Case& vpn = cases_.at(id);
  free_slot(vpn);
  set_wake(id, vpn, never);
  cases_.erase(id);
}

Time Caseload::next_wake() const {
  const bool can_open = !queue_.empty() && slots_taken_ < workshop_.settings.window;
  if (can_open || !dirty_.empty()) return Time();
  return std::min(census_.next_wake(), wakes_.empty() ? never : wakes_.begin()->first);
}

bool Caseload::has_open_cases() const {
  const auto is_open = [this](const auto& wake) {
    return cases_.at(wake.second).reported == Reported::nothing;
  };
  return !queue_.empty() || !dirty_.empty() || census_.next_wake() != never ||
         std::ranges::any_of(wakes_, is_open);
}

}  // namespace hydrant::agent

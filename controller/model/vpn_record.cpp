#include "controller/model/vpn_record.hpp"

#include <algorithm>

#include "controller/model/hose_rule.hpp"
#include "controller/model/layouts.hpp"

namespace hydrant {
namespace {

// Returns the larger of the two rates on each lane.
Reservations larger_of(const Reservations& a, const Reservations& b) {
  Reservations both;
  std::ranges::merge(a, b, std::back_inserter(both), {}, &Reservation::lane, &Reservation::lane);
  Reservations larger;
  for (const Reservation& next : both) {
    if (larger.empty() || larger.back().lane != next.lane) larger.push_back(next);
    larger.back().rate = std::max(larger.back().rate, next.rate);
  }
  return larger;
}

}  // namespace

Vpn Order::in_force() const {
  Vpn raised = vpn;
  for (Site& site : raised.sites) {
    if (const auto raise = raises.find(site.hose); raise != raises.end()) {
      site.send = raise->second.send;
      site.receive = raise->second.receive;
    }
  }
  return raised;
}

std::uint64_t Order::site_revision(HoseId hose) const {
  const auto joined = join_revisions.find(hose);
  return joined == join_revisions.end() ? customer_revision : joined->second;
}

Layout Stage::whole() const {
  Layout all = layout;
  for (const Layout& island : islands) join(all, island);
  return all;
}

Reservations Stage::reservations() const {
  return islands.empty() ? layout.plan.reservations : whole().plan.reservations;
}

bool Stage::serves(NodeId pe) const {
  return std::ranges::count(layout.vpn.sites, pe, &Site::pe) > 0;
}

std::string_view name_of(VpnState state) {
  constexpr std::array names{"signalling", "active", "degraded", "failed", "deleting"};
  return names.at(static_cast<std::size_t>(state));
}

VpnState VpnRecord::state() const {
  if (last().purpose == StagePurpose::removal) return VpnState::deleting;
  if (stall && stall->breaks_service) return VpnState::degraded;
  if (!steps.empty()) return VpnState::signalling;
  if (last().purpose == StagePurpose::failure) return VpnState::failed;
  return last().cut_off.empty() ? VpnState::active : VpnState::degraded;
}

std::string VpnRecord::version() const {
  return fmt::format("{:x}-{}", id.value(), last().order->revision);
}

HoseState VpnRecord::hose_state(HoseId hose) const {
  const auto found = hose_states.find(hose);
  return found == hose_states.end() ? HoseState() : found->second;
}

Intent VpnRecord::intent() const {
  const Stage* stage = &current();
  const bool is_wanted = !stage->holds_nothing();
  // A teardown names the latest stage that held anything, so that the agent knows which routers may
  // still hold the VPN.
  if (!is_wanted) {
    for (const StagePtr& earlier : installed) {
      if (!earlier->holds_nothing()) stage = earlier.get();
    }
  }
  Layout whole = stage->whole();
  whole.vpn.constraints = {};
  Intent intent{id, current().generation, is_wanted, std::move(whole.vpn)};
  intent.trees = std::move(whole.plan.trees);
  intent.former_pes = former_pes();
  for (const Layout& island : current().islands) {
    for (const Site& site : island.vpn.sites) intent.island_pes.push_back(site.pe);
  }
  return intent;
}

std::vector<NodeId> VpnRecord::former_pes() const {
  std::set<NodeId> pes(pending.begin(), pending.end());
  for (const StagePtr& stage : installed) {
    if (stage.get() == &current()) continue;
    for (const Site& site : stage->layout.vpn.sites) pes.insert(site.pe);
    for (const Layout& island : stage->islands) {
      for (const Site& site : island.vpn.sites) pes.insert(site.pe);
    }
  }
  return {pes.begin(), pes.end()};
}

std::optional<double> VpnRecord::excess_delay_ms() const {
  const std::optional<double>& bound = vpn().constraints.max_delay_ms;
  if (!bound) return std::nullopt;
  // The planner adds the same delays in a different order, so its sum may be rounded differently.
  constexpr double rounding_ms = 1e-6;
  const double delay = longest_delay_ms(*topology, last().whole());
  return delay > *bound + rounding_ms ? std::optional(delay) : std::nullopt;
}

Reservations combined_reservations(const Topology& topology, const std::vector<StagePtr>& stages) {
  std::vector<const Layout*> layouts;
  for (const StagePtr& stage : stages) {
    if (!stage->layout.plan.trees.empty()) layouts.push_back(&stage->layout);
    for (const Layout& island : stage->islands) layouts.push_back(&island);
  }
  if (layouts.empty()) return {};
  if (layouts.size() == 1) return layouts.front()->plan.reservations;
  return reservations_together(topology, layouts);
}

Reservations booking_for(const VpnRecord& record) {
  const auto held_with_leftovers = [&](std::vector<StagePtr> stages) {
    stages.insert(stages.end(), record.leftovers.begin(), record.leftovers.end());
    return combined_reservations(*record.topology, stages);
  };
  Reservations most = record.confirmed ? held_with_leftovers({record.confirmed}) : Reservations();
  // Routers set up each step while they still hold the earlier stages, and then drop those.
  std::vector<StagePtr> held = record.installed;
  for (const StagePtr& step : record.steps) {
    held.push_back(step);
    most = larger_of(most, held_with_leftovers(held));
    held = {step};
  }
  return most;
}

Bandwidth rate_on(const Reservations& reservations, LaneId lane) {
  const auto found = std::ranges::lower_bound(reservations, lane, {}, &Reservation::lane);
  return found != reservations.end() && found->lane == lane ? found->rate : Bandwidth();
}

}  // namespace hydrant

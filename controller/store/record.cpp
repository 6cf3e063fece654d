#include "controller/store/record.hpp"

#include <algorithm>

#include "controller/model/hose_rule.hpp"

namespace hydrant {
namespace {

Reservations held_together(const Topology& topology, const std::vector<StagePtr>& stages) {
  std::vector<const Layout*> layouts;
  for (const StagePtr& stage : stages) {
    if (!stage->layout.plan.trees.empty()) layouts.push_back(&stage->layout);
  }
  if (layouts.empty()) return {};
  if (layouts.size() == 1) return layouts.front()->plan.reservations;
  return reservations_together(topology, layouts);
}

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

std::string_view name_of(VpnState state) {
  constexpr std::array names{"signalling", "active", "degraded", "failed", "deleting"};
  return names.at(static_cast<std::size_t>(state));
}

VpnState VpnRecord::state() const {
  if (last().purpose == Purpose::removal) return VpnState::deleting;
  if (!steps.empty()) return VpnState::signalling;
  if (last().purpose == Purpose::failure) return VpnState::failed;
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
  const Layout* layout = &current().layout;
  const bool is_wanted = !layout->vpn.sites.empty();
  if (!is_wanted) {
    for (const StagePtr& stage : standing) {
      if (!stage->layout.vpn.sites.empty()) layout = &stage->layout;
    }
  }
  Intent intent{id, current().generation, is_wanted, layout->vpn, layout->plan.trees};
  intent.vpn.constraints = {};
  return intent;
}

Reservations booking_for(const VpnRecord& record) {
  Reservations most = record.settled ? record.settled->layout.plan.reservations : Reservations();
  std::vector<StagePtr> held = record.standing;
  for (const StagePtr& step : record.steps) {
    held.push_back(step);
    most = larger_of(most, held_together(*record.topology, held));
    held = {step};
  }
  return most;
}

Bandwidth rate_on(const Reservations& reservations, LaneId lane) {
  const auto found = std::ranges::lower_bound(reservations, lane, {}, &Reservation::lane);
  return found != reservations.end() && found->lane == lane ? found->rate : Bandwidth();
}

}  // namespace hydrant

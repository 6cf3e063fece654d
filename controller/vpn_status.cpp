#include "controller/vpn_status.hpp"

namespace hydrant {

StatusView::StatusView(const Controller& controller)
    : dispatcher_(controller.dispatcher),
      stored_(controller.state_manager.read(
          [](const CommittedState& committed) { return committed.inventory.network(); })),
      live_(controller.links.live_view(stored_)),
      is_store_behind_(live_.is_overdue || !controller.state_manager.is_store_up()) {}

std::optional<LaneId> StatusView::failed_lane(const VpnRecord& record) const {
  const Network& network = *live_.network;
  if (network.conditions().down.empty() || record.topology != network.backbone().topology) {
    return std::nullopt;
  }
  if (!record.has_served() || record.last().purpose != StagePurpose::service) return std::nullopt;
  return network.find(LaneStatus::down, record.confirmed->reservations());
}

// A VPN on a link that has just failed is about to be rerouted, so it counts as signalling. While
// the database is down or slow, the reroute has to wait, so the VPN counts as degraded instead.
VpnState StatusView::state_of(const VpnRecord& record) const {
  const VpnState stored = record.state();
  if (stored == VpnState::degraded || !failed_lane(record)) return stored;
  return is_store_behind_ ? VpnState::degraded : VpnState::signalling;
}

std::string StatusView::reason_of(const VpnRecord& record) const {
  const Network& network = *live_.network;
  if (is_store_behind_) {
    if (const std::optional<LaneId> lane = failed_lane(record)) {
      return network.describe(*lane) +
             " is down, and the VPN cannot move until the database is back";
    }
  }
  if (record.stall) return record.stall->reason;
  if (!record.reason.empty()) return record.reason;
  const Stage& last = record.last();
  if (!last.cut_off.empty()) return last.cut_off.front().reason;
  if (const std::optional<double> delay = record.excess_delay_ms()) {
    return fmt::format(
        "its slowest route takes {:.6g} ms, and max_delay_ms is {}; it fits on no route that is "
        "fast enough",
        *delay, *record.vpn().constraints.max_delay_ms);
  }
  if (record.topology != network.backbone().topology) return "";
  if (const auto lane = network.find(LaneStatus::drained, last.layout.plan.reservations)) {
    return fmt::format("it cannot leave {}, which is drained", network.describe(*lane));
  }
  return "";
}

VpnStatus StatusView::of(const VpnRecord& record) const {
  return {state_of(record), reason_of(record), dispatcher_.unconfirmed_since(record)};
}

std::array<std::size_t, all_vpn_states.size()> StatusView::count(const Inventory& inventory) const {
  std::array<std::size_t, all_vpn_states.size()> counts{};
  const auto count_of = [&](VpnState state) -> std::size_t& {
    return counts.at(static_cast<std::size_t>(state));
  };
  for (const VpnState state : all_vpn_states) count_of(state) = inventory.count(state);
  // The inventory counts the stored states, which differ from the shown states only for VPNs on
  // failed links. If every failure is stored, `needing_attention` lists all such VPNs, so the
  // others need not be visited.
  const bool are_all_stored = live_.network == stored_;
  for (const auto& [name, record] :
       are_all_stored ? inventory.needing_attention() : inventory.vpns()) {
    --count_of(record->state());
    ++count_of(state_of(*record));
  }
  return counts;
}

NetworkPtr StatusView::network_of(const Inventory& inventory) const {
  return inventory.network() == stored_ ? live_.network : inventory.network();
}

}  // namespace hydrant

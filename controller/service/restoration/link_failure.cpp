#include "controller/service/restoration/link_failure.hpp"

#include <algorithm>

#include "controller/service/restoration/partition.hpp"
#include "controller/service/restoration/reroute.hpp"
#include "controller/service/restoration/retries.hpp"
#include "controller/service/restoration/rollback.hpp"

namespace hydrant {
namespace {

// Returns whether the plan is for a new order, and would cut off a site that the confirmed stage
// still serves over working routes.
bool is_worse_than_going_back(const Network& network, const VpnRecord& record,
                              const ChangePlan& change_plan) {
  if (!record.has_served() || change_plan.order == record.confirmed->order) return false;
  const Stage& confirmed = *record.confirmed;
  if (record.retry_state.is_leaving_failed_routes ||
      network.find(LaneStatus::down, confirmed.reservations())) {
    return false;
  }
  std::set<std::string_view> cut_off;
  for (const CutOff& cut : change_plan.cut_off) cut_off.insert(cut.site);
  std::set<HoseId> lost;
  for (const Site& site : change_plan.order->vpn.sites) {
    if (cut_off.contains(site.name)) lost.insert(site.hose);
  }
  return std::ranges::any_of(confirmed.layout.vpn.sites, [&](const Site& site) {
    return lost.contains(site.hose) && !is_isolated(network, site.pe);
  });
}

}  // namespace

std::optional<LaneId> find_failed_lane(const Network& network, const VpnRecord& record) {
  if (network.conditions().down.empty()) return std::nullopt;
  if (record.steps.empty()) return network.find(LaneStatus::down, record.confirmed->reservations());
  for (const StagePtr& step : record.steps) {
    if (auto lane = network.find(LaneStatus::down, step->reservations())) return lane;
  }
  return std::nullopt;
}

bool uses_failed_link(const Network& network, const VpnRecord& record) {
  return find_failed_lane(network, record).has_value();
}

void restore_after_link_failure(Transaction& transaction, const VpnRecord& record) {
  const std::optional<LaneId> lane = find_failed_lane(transaction.network(), record);
  if (!lane) return;
  const std::string cause = transaction.network().describe(*lane) + " is down";
  const ChangePlan change_plan = plan_reroute(transaction, record, record.last().order);
  if (is_worse_than_going_back(transaction.network(), record, change_plan) &&
      try_roll_back(transaction, record, cause)) {
    return;
  }
  if (try_start_reroute(transaction, record, change_plan)) {
    transaction.add_event(record, "vpn.rerouted", "is rerouted: " + cause);
  } else if (!record.retry_state.retry_at) {
    retry_later(transaction, record, cause + ", and there is no room to move");
  }
}

}  // namespace hydrant

#include "controller/service/restoration/cut_off_sites.hpp"

#include <algorithm>

#include "controller/service/restoration/reroute.hpp"
#include "controller/service/restoration/retries.hpp"

namespace hydrant {
namespace {

bool is_improvement(const ChangePlan& change_plan, const Stage& goal) {
  const std::size_t pairs_before = talking_pairs(layouts_of(goal));
  const std::size_t pairs_after = talking_pairs(change_plan.steps.back());
  // An island should last only while the backbone is partitioned. After that, its bandwidth is
  // better used for joining its sites to the others.
  const bool ends_island = change_plan.steps.back().islands.size() < goal.islands.size();
  return ends_island || pairs_after > pairs_before ||
         (pairs_after == pairs_before && change_plan.cut_off.size() < goal.cut_off.size());
}

// Returns whether any site is cut off because of a drain. It looks for the words that
// `explain_drains` in reroute.cpp writes.
bool names_a_drain(const std::vector<CutOff>& cut_off) {
  return std::ranges::any_of(
      cut_off, [](const CutOff& cut) { return cut.reason.ends_with(", which is drained"); });
}

// Updates the reasons of the sites that stay cut off, when a drain has become the cause or has
// stopped being the cause. Nothing is signalled.
void update_reasons(Transaction& transaction, VpnRecord record,
                    const std::vector<CutOff>& cut_off) {
  Stage stage = *record.confirmed;
  for (CutOff& cut : stage.cut_off) {
    const auto same = std::ranges::find(cut_off, cut.site, &CutOff::site);
    if (same != cut_off.end()) cut.reason = same->reason;
  }
  if (stage.cut_off == record.confirmed->cut_off) return;
  record.confirmed = std::make_shared<const Stage>(std::move(stage));
  record.installed = {record.confirmed};
  transaction.put(std::move(record));
}

}  // namespace

bool try_reconnect_sites(Transaction& transaction, const VpnRecord& record) {
  const Stage& goal = record.last();
  const bool is_under_way = !record.steps.empty() && !record.retry_state.awaited_router;
  if (is_under_way || goal.cut_off.empty()) return false;
  const ChangePlan change_plan = plan_reroute(transaction, record, goal.order);
  const auto improves = [&](const ChangePlan& candidate) {
    return is_improvement(candidate, goal);
  };
  if (!try_start_reroute(transaction, record, change_plan, improves)) {
    const bool is_outdated = names_a_drain(change_plan.cut_off) != names_a_drain(goal.cut_off);
    if (is_outdated && record.steps.empty()) {
      update_reasons(transaction, record, change_plan.cut_off);
    }
    return false;
  }

  VpnRecord rerouted = *transaction.find(record.id);
  const std::size_t still_cut_off = rerouted.last().cut_off.size();
  if (still_cut_off < goal.cut_off.size()) {
    transaction.add_event(record, "vpn.healing",
                          fmt::format("is healing: {} of its sites can be served again",
                                      goal.cut_off.size() - still_cut_off));
    return true;
  }
  // The reroute serves no more sites than before, and only rearranges the cut-off ones. The planner
  // might do that again and again, so the VPN backs off to spare the routers.
  transaction.add_event(record, "vpn.rerouted", "is rerouted among its cut-off sites");
  back_off(rerouted.retry_state, transaction.now());
  transaction.put(std::move(rerouted));
  return true;
}

}  // namespace hydrant

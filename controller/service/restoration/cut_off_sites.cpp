#include "controller/service/restoration/cut_off_sites.hpp"

#include <algorithm>

#include "controller/service/restoration/reroute.hpp"
#include "controller/service/restoration/retries.hpp"

namespace hydrant {
namespace {

bool is_improvement(const ChangePlan& change_plan, const Stage& goal) {
  const std::size_t pairs_before = talking_pairs(layouts_of(goal));
  const std::size_t pairs_after = talking_pairs(change_plan.steps.back());
  // An island lasts only while the backbone is split. Then its room is for joining its sites again.
  const bool ends_island = change_plan.steps.back().islands.size() < goal.islands.size();
  return ends_island || pairs_after > pairs_before ||
         (pairs_after == pairs_before && change_plan.cut_off.size() < goal.cut_off.size());
}

bool names_a_drain(const std::vector<CutOff>& cut_off) {
  return std::ranges::any_of(
      cut_off, [](const CutOff& cut) { return cut.reason.ends_with(", which is drained"); });
}

// The same sites are cut off, but a drain has become the reason, or has ceased to be.
void update_reasons(Transaction& transaction, VpnRecord record,
                    const std::vector<CutOff>& cut_off) {
  Stage stage = *record.settled;
  for (CutOff& cut : stage.cut_off) {
    const auto same = std::ranges::find(cut_off, cut.site, &CutOff::site);
    if (same != cut_off.end()) cut.reason = same->reason;
  }
  if (stage.cut_off == record.settled->cut_off) return;
  record.settled = std::make_shared<const Stage>(std::move(stage));
  record.installed = {record.settled};
  transaction.put(std::move(record));
}

}  // namespace

bool try_reconnect_sites(Transaction& transaction, const VpnRecord& record) {
  const Stage& goal = record.last();
  const bool is_under_way = !record.steps.empty() && !record.retry_state.awaited_router;
  if (is_under_way || goal.cut_off.empty()) return false;
  const ChangePlan change_plan = plan_reroute(transaction, record, goal.order);
  if (!try_start_reroute(transaction, record, change_plan,
                         [&](const ChangePlan& it) { return is_improvement(it, goal); })) {
    const bool is_outdated = names_a_drain(change_plan.cut_off) != names_a_drain(goal.cut_off);
    if (is_outdated && record.steps.empty())
      update_reasons(transaction, record, change_plan.cut_off);
    return false;
  }

  VpnRecord healing = *transaction.find(record.id);
  const std::size_t still_cut_off = healing.last().cut_off.size();
  if (still_cut_off < goal.cut_off.size()) {
    transaction.add_event(record, "vpn.healing",
                          fmt::format("is healing: {} of its sites can be served again",
                                      goal.cut_off.size() - still_cut_off));
    return true;
  }
  // Islands come and go by the planner's word, which must not keep routers busy without a pause.
  transaction.add_event(record, "vpn.rerouted", "is rerouted among its cut-off sites");
  back_off(healing.retry_state, transaction.now());
  transaction.put(std::move(healing));
  return true;
}

}  // namespace hydrant

#include "controller/service/restoration/rollback.hpp"

#include "controller/service/change_plan/steps.hpp"
#include "controller/service/restoration/reroute.hpp"

namespace hydrant {

bool try_roll_back(Transaction& transaction, VpnRecord record, const std::string& cause) {
  const Stage& confirmed = *record.confirmed;
  record.retry_state.avoided_lanes.clear();
  record.retry_state.refusals = 0;
  const bool was_ordered = record.last().order->revision != confirmed.order->revision;
  if (was_ordered) record.reason = cause;

  // Go back through the last stage that routers confirmed, which may be an intermediate one.
  ChangePlan change_plan{confirmed.order, {starting_layouts(record)}, confirmed.cut_off};
  if (change_plan.steps.back() != layouts_of(confirmed)) {
    change_plan.steps.push_back(layouts_of(confirmed));
  }
  if (!try_start_now(transaction, record, std::move(change_plan))) {
    record.retry_state.is_leaving_failed_routes = true;
    if (!try_reroute(transaction, record, confirmed.order)) return false;
  }
  transaction.add_event(record, "vpn.rolled_back", "stays as it was: " + cause);
  return true;
}

}  // namespace hydrant

#include "controller/service/restoration/retries.hpp"

#include <algorithm>

#include "controller/service/change_plan/steps.hpp"
#include "controller/service/restoration/link_failure.hpp"
#include "controller/service/restoration/reroute.hpp"

namespace hydrant {
namespace {

constexpr std::chrono::seconds first_pause{2};
constexpr int most_pause_doublings = 6;
constexpr int faults_when_flapping = 4;
constexpr std::chrono::minutes fault_memory{10};

// Stores the stall, and adds an event if it differs from the previous one.
void set_stall(Transaction& transaction, VpnRecord record, Stall stall) {
  if (record.stall != stall) {
    if (record.current().holds_nothing() && !stall.breaks_service) {
      transaction.add_event(record, "vpn.fault", "cannot be torn down yet: " + stall.reason);
    } else if (stall.breaks_service) {
      transaction.add_event(record, "vpn.degraded", "is degraded: " + stall.reason);
    } else {
      transaction.add_event(record, "vpn.waiting", "waits for " + stall.reason);
    }
  }
  record.stall = std::move(stall);
  transaction.put(std::move(record));
}

bool is_in_service(const VpnRecord& record) {
  return record.has_served() && record.last().purpose == StagePurpose::service;
}

}  // namespace

void back_off(RetryState& retry_state, Instant now) {
  if (now - retry_state.last_fault > fault_memory) retry_state.recent_faults = 0;
  const int doublings = std::min(retry_state.recent_faults, most_pause_doublings);
  retry_state.recent_faults = doublings + 1;
  retry_state.last_fault = now;
  retry_state.backoff_until = now + first_pause * (1 << doublings);
}

bool is_backing_off(const RetryState& retry_state, Instant now) {
  return retry_state.recent_faults >= faults_when_flapping && now < retry_state.backoff_until;
}

void wait_for_answer(Transaction& transaction, VpnRecord record, const std::string& cause) {
  const bool was_broken =
      record.retry_state.is_leaving_failed_routes || (record.stall && record.stall->breaks_service);
  const bool breaks_service =
      is_in_service(record) &&
      (was_broken || !record.confirmed->cut_off.empty() ||
       transaction.network().find(LaneStatus::down, record.confirmed->reservations()));
  set_stall(transaction, std::move(record), {cause, breaks_service});
}

void retry_later(Transaction& transaction, VpnRecord record, const std::string& cause) {
  back_off(record.retry_state, transaction.now());
  record.retry_state.retry_at = record.retry_state.backoff_until;
  const bool breaks_service = is_in_service(record);
  set_stall(transaction, std::move(record), {cause, breaks_service});
}

void retry(Transaction& transaction, const VpnRecord& record) {
  if (!record.retry_state.retry_at) return;
  const bool is_teardown =
      record.current().holds_nothing() && !uses_failed_link(transaction.network(), record);
  const bool is_under_way = is_teardown ? try_start_now(transaction, record, remaining_plan(record))
                                        : try_reroute(transaction, record, record.last().order);
  if (!is_under_way) {
    retry_later(transaction, record, record.stall.value().reason);
    return;
  }
  // Keep the stall, so that the VPN shows its reason until routers confirm a stage.
  VpnRecord retried = *transaction.find(record.id);
  retried.stall = record.stall;
  transaction.put(std::move(retried));
}

}  // namespace hydrant

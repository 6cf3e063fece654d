#include "controller/service/restoration/holdups.hpp"

#include <algorithm>

namespace hydrant {
namespace {

constexpr std::chrono::seconds first_pause{2};
constexpr int most_pause_doublings = 6;
constexpr int faults_when_flapping = 4;
constexpr std::chrono::minutes fault_memory{10};

// Only a new cause makes an event.
void hold_up(Draft& draft, VpnRecord record, Holdup holdup) {
  if (record.holdup != holdup) {
    if (record.current().holds_nothing() && !holdup.breaks_service) {
      draft.note(record, "vpn.fault", "cannot be torn down yet: " + holdup.reason);
    } else if (holdup.breaks_service) {
      draft.note(record, "vpn.degraded", "is degraded: " + holdup.reason);
    } else {
      draft.note(record, "vpn.waiting", "waits for " + holdup.reason);
    }
  }
  record.holdup = std::move(holdup);
  draft.put(std::move(record));
}

bool is_in_service(const VpnRecord& record) {
  return record.has_served() && record.last().purpose == Purpose::service;
}

}  // namespace

void back_off(Setbacks& setbacks, Instant now) {
  if (now - setbacks.last_fault > fault_memory) setbacks.recent_faults = 0;
  const int doublings = std::min(setbacks.recent_faults, most_pause_doublings);
  setbacks.recent_faults = doublings + 1;
  setbacks.last_fault = now;
  setbacks.quiet_until = now + first_pause * (1 << doublings);
}

bool is_flapping(const Setbacks& setbacks, Instant now) {
  return setbacks.recent_faults >= faults_when_flapping && now < setbacks.quiet_until;
}

void wait_for_answer(Draft& draft, VpnRecord record, const std::string& cause) {
  const bool was_broken =
      record.setbacks.is_moving || (record.holdup && record.holdup->breaks_service);
  const bool breaks_service =
      is_in_service(record) &&
      (was_broken || !record.settled->cut_off.empty() ||
       draft.network().find(LaneStatus::down, record.settled->reservations()));
  hold_up(draft, std::move(record), {cause, breaks_service});
}

void retry_later(Draft& draft, VpnRecord record, const std::string& cause) {
  back_off(record.setbacks, draft.now());
  record.setbacks.retry_at = record.setbacks.quiet_until;
  const bool breaks_service = is_in_service(record);
  hold_up(draft, std::move(record), {cause, breaks_service});
}

}  // namespace hydrant

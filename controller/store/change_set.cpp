#include "controller/store/change_set.hpp"

#include <algorithm>

namespace hydrant {

bool ChangeSet::empty() const {
  return !backbone && !conditions && vpns.empty() && events.empty() && !tokens &&
         receipts.empty() && !retention_cutoff;
}

void ChangeSet::add(ChangeSet later) {
  if (later.backbone) backbone = std::move(later.backbone);
  if (later.conditions) conditions = std::move(later.conditions);
  for (auto& [id, record] : later.vpns) vpns[id] = std::move(record);
  std::ranges::move(later.events, std::back_inserter(events));
  if (later.tokens) tokens = std::move(later.tokens);
  std::ranges::move(later.receipts, std::back_inserter(receipts));
  if (later.retention_cutoff) retention_cutoff = later.retention_cutoff;
}

std::int64_t unix_ms(Instant time) {
  return std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch()).count();
}

Instant from_unix_ms(std::int64_t count) {
  return Instant(std::chrono::milliseconds(count));
}

}  // namespace hydrant

#include "controller/store/changes.hpp"

namespace hydrant {

bool Changes::empty() const {
  return !backbone && !conditions && vpns.empty() && events.empty() && !tokens &&
         receipts.empty() && !horizon;
}

void Changes::add(const Changes& later) {
  if (later.backbone) backbone = later.backbone;
  if (later.conditions) conditions = later.conditions;
  for (const auto& [id, record] : later.vpns) vpns[id] = record;
  events.insert(events.end(), later.events.begin(), later.events.end());
  if (later.tokens) tokens = later.tokens;
  receipts.insert(receipts.end(), later.receipts.begin(), later.receipts.end());
  if (later.horizon) horizon = later.horizon;
}

std::int64_t unix_ms(Instant time) {
  return std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch()).count();
}

Instant from_unix_ms(std::int64_t count) {
  return Instant(std::chrono::milliseconds(count));
}

}  // namespace hydrant

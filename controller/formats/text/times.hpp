// Dates and times as logs, scripts and spreadsheets write them. Errors give the cause, without the
// place.
#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace hydrant {

using UtcTime = std::chrono::sys_seconds;

// "2004-03-01T00:05:00Z"
std::string utc_text(UtcTime time);

namespace formats {

// What a text can mean. "03/01/2004" has two readings, and only other dates can say which is right.
struct TimeReadings {
  // With the day first, the month first, and a two-digit year first. A text that leaves no doubt
  // has the same time in all three.
  std::array<std::optional<UtcTime>, 3> by_order;
  bool has_zone = false;  // without one, it is taken as UTC
};

// There is at least one reading.
Result<TimeReadings> parse_time(std::string_view text);

}  // namespace formats
}  // namespace hydrant

// Parses dates and times as logs, scripts and spreadsheets write them. An error gives only the
// cause, and the caller adds the location.
#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace hydrant {

using UtcTime = std::chrono::sys_seconds;

// Formats a time as "2004-03-01T00:05:00Z".
std::string utc_text(UtcTime time);

namespace formats {

// The times that one text can mean. "03/01/2004" may be in January or in March, and only the other
// dates in the same file can show which.
struct TimeInterpretations {
  // The time that the text means in each of three orders: day-month-year, month-day-year and
  // year-month-day. An entry is empty if the text is not a valid date in that order. An unambiguous
  // text has the same time in all three entries.
  std::array<std::optional<UtcTime>, 3> by_date_order;
  bool has_zone = false;  // whether the text states a zone; if not, it is read as UTC
};

// Parses a date with an optional time of day, a Unix time, or a spreadsheet's serial date. On
// success, at least one entry of `by_date_order` is set.
Result<TimeInterpretations> parse_time(std::string_view text);

}  // namespace formats
}  // namespace hydrant

#include "controller/formats/text/times.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include <fmt/chrono.h>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant {

std::string utc_text(UtcTime time) {
  return fmt::format("{:%FT%TZ}", fmt::gmtime(time.time_since_epoch().count()));
}

namespace formats {
namespace {

using std::chrono::hours;
using std::chrono::minutes;
using std::chrono::seconds;
using std::chrono::year;
using namespace std::string_view_literals;

constexpr std::size_t longest_time = 80;
constexpr std::array month_names{"january"sv,   "february"sv, "march"sv,    "april"sv,
                                 "may"sv,       "june"sv,     "july"sv,     "august"sv,
                                 "september"sv, "october"sv,  "november"sv, "december"sv};
constexpr std::array day_names{"monday"sv, "tuesday"sv,  "wednesday"sv, "thursday"sv,
                               "friday"sv, "saturday"sv, "sunday"sv};

template <typename Belongs>
std::string_view take_while(std::string_view& text, Belongs belongs) {
  const std::string_view taken(text.begin(), std::ranges::find_if_not(text, belongs));
  text.remove_prefix(taken.size());
  return taken;
}

// Trims `text`. If it then begins with `start`, removes that prefix and returns true.
bool trim_and_skip(std::string_view& text, std::string_view start) {
  text = trim(text);
  return skip(text, start);
}

int number_of(std::string_view digits) {
  int number = 0;
  for (const char digit : digits) number = number * 10 + (digit - '0');
  return number;
}

// Consumes a number of one or two digits. Returns nothing if there is none, or if it exceeds `max`.
std::optional<int> take_two_digits(std::string_view& text, int max) {
  std::string_view start = text.substr(0, 2);
  const std::string_view digits = take_while(start, is_digit);
  text.remove_prefix(digits.size());
  if (digits.empty() || number_of(digits) > max) return std::nullopt;
  return number_of(digits);
}

// Returns the position of the name that `word` spells or abbreviates to at least three letters.
template <typename Names>
std::optional<int> position_among(const Names& names, std::string_view word) {
  const auto found =
      std::ranges::find_if(names, [&](std::string_view name) { return name.starts_with(word); });
  if (word.size() < 3 || found == names.end()) return std::nullopt;
  return static_cast<int>(found - names.begin());
}

// Returns how far a zone is ahead of UTC. It reads "z", "utc", "+01:00", "-0500" and "gmt+2".
std::optional<minutes> read_zone(std::string_view text) {
  if (!trim_and_skip(text, "z") && !trim_and_skip(text, "utc")) trim_and_skip(text, "gmt");
  if (trim(text).empty()) return minutes(0);
  int sign = 0;
  if (trim_and_skip(text, "+")) {
    sign = 1;
  } else if (trim_and_skip(text, "-")) {
    sign = -1;
  }
  const auto hour = take_two_digits(text, 14);
  trim_and_skip(text, ":");
  const auto minute = text.empty() ? 0 : take_two_digits(text, 59);
  if (sign == 0 || !hour || !minute || !text.empty()) return std::nullopt;
  return sign * (hours(*hour) + minutes(*minute));
}

struct TimeOfDay {
  seconds since_midnight_utc{};
  bool has_zone = false;
};

// Parses a time of day such as "0:05", "00:05:30.250", "12:05 am" or "000500", each with or without
// a zone. An empty text means midnight.
std::optional<TimeOfDay> read_time_of_day(std::string_view text) {
  if (text.empty()) return TimeOfDay();
  auto hour = take_two_digits(text, 24);
  const bool has_colons = trim_and_skip(text, ":");
  const auto minute = take_two_digits(text, 59);
  const bool has_seconds =
      has_colons ? trim_and_skip(text, ":") : !text.empty() && is_digit(text[0]);
  auto second = has_seconds ? take_two_digits(text, 60) : 0;
  if (!hour || !minute || !second || (*hour == 24 && *minute + *second > 0)) return std::nullopt;
  if (has_seconds && (trim_and_skip(text, ".") || trim_and_skip(text, ","))) {
    // Round the fraction to the nearest second.
    *second += take_while(text, is_digit) >= "5" ? 1 : 0;
  }
  const bool is_pm = trim_and_skip(text, "pm") || trim_and_skip(text, "p.m.");
  if (is_pm || trim_and_skip(text, "am") || trim_and_skip(text, "a.m.")) {
    if (*hour > 12) return std::nullopt;
    hour = *hour % 12 + (is_pm ? 12 : 0);
  }
  const auto zone = read_zone(text);
  if (!zone) return std::nullopt;
  return TimeOfDay{hours(*hour) + minutes(*minute) + seconds(*second) - *zone, !trim(text).empty()};
}

struct DateParts {
  std::vector<std::string_view> numbers;
  std::optional<int> named_month;
  bool has_points = false;
};

// Splits a date into its numbers and the name of its month. It skips the names of weekdays, words
// such as "of", and separators, including the CJK characters for year, month and day.
std::optional<DateParts> split_date(std::string_view text) {
  static constexpr std::array fillers{"t"sv, "at"sv, "of"sv, "st"sv, "nd"sv, "rd"sv, "th"sv};
  static constexpr std::array marks{"-"sv, "/"sv, ","sv, "_"sv, "\u5e74"sv, "\u6708"sv, "\u65e5"sv};
  DateParts parts;
  for (text = trim(text); !text.empty(); text = trim(text)) {
    if (is_digit(text[0])) {
      parts.numbers.push_back(take_while(text, is_digit));
    } else if (is_letter(text[0])) {
      const std::string_view word = take_while(text, is_letter);
      if (const auto month = position_among(month_names, word); month && !parts.named_month) {
        parts.named_month = *month + 1;
      } else if (!position_among(day_names, word) && std::ranges::count(fillers, word) == 0) {
        return std::nullopt;
      }
    } else if (trim_and_skip(text, ".")) {
      parts.has_points = true;
    } else if (std::ranges::none_of(marks, [&](auto mark) { return trim_and_skip(text, mark); })) {
      return std::nullopt;
    }
  }
  return parts;
}

std::optional<UtcTime> midnight_of(std::string_view year_digits, int month_number,
                                   std::string_view day_digits) {
  const bool is_short = year_digits.size() == 2;
  if ((!is_short && year_digits.size() != 4) || day_digits.size() > 2) return std::nullopt;
  const int number = number_of(year_digits);
  // As in POSIX, two-digit years run from 1969 to 2068.
  int century = 0;
  if (is_short) century = number < 69 ? 2000 : 1900;
  const auto date = year(century + number) / month_number / number_of(day_digits);
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date);
}

using Readings = decltype(TimeInterpretations::by_date_order);

Readings in_every_order(std::optional<UtcTime> time) {
  return {time, time, time};
}

// Returns the midnight that starts the date, for each order of day, month and year that fits.
Readings read_date(std::string_view text) {
  auto parts = split_date(text);
  if (!parts) return {};
  std::vector<std::string_view>& n = parts->numbers;
  if (parts->named_month) {
    if (n.size() != 2) return {};
    if (n[0].size() == 4) std::swap(n[0], n[1]);
    return in_every_order(midnight_of(n[1], *parts->named_month, n[0]));
  }
  if (n.size() == 1 && n[0].size() == 8) n = {n[0].substr(0, 4), n[0].substr(4, 2), n[0].substr(6)};
  if (n.size() != 3) return {};
  const auto date = [&](std::size_t y, std::size_t m, std::size_t d) {
    return n[m].size() > 2 ? std::nullopt : midnight_of(n[y], number_of(n[m]), n[d]);
  };
  if (n[0].size() == 4) return in_every_order(date(0, 1, 2));
  // Every locale that separates a date with points puts the day before the month.
  if (parts->has_points) return in_every_order(date(2, 1, 0));
  return {date(2, 1, 0), date(2, 0, 1), date(0, 1, 2)};
}

// Parses a bare number as a spreadsheet's count of days, or as Unix time in seconds or
// milliseconds. The plausible ranges of the three do not overlap, so the number's size shows which
// of them is meant.
std::optional<TimeInterpretations> read_count(std::string_view text) {
  if (text.find_first_not_of("0123456789.,") != std::string_view::npos) return std::nullopt;
  const auto mark =
      text.find(',') == std::string_view::npos ? DecimalMark::point : DecimalMark::comma;
  const double count = parse_number(text, mark).value_or(0);
  const auto at = [](double unix_seconds, bool has_zone) {
    return TimeInterpretations{in_every_order(UtcTime(seconds(std::llround(unix_seconds)))),
                               has_zone};
  };
  constexpr double spreadsheet_1970 = 25'569;
  constexpr double spreadsheet_end = 73'000;  // late in 2099
  constexpr double seconds_per_day = 86'400;
  if (count >= spreadsheet_1970 && count < spreadsheet_end) {
    return at((count - spreadsheet_1970) * seconds_per_day, false);
  }
  if (count >= 1e8 && count < 1e10) return at(count, true);          // seconds, from 1973 to 2286
  if (count >= 5e11 && count < 1e13) return at(count / 1000, true);  // milliseconds, from 1985
  return std::nullopt;
}

// Returns the position at which the time of day starts. That is after a date of eight digits such
// as "20040301", or else at the hour before the first colon.
std::size_t start_of_time_of_day(std::string_view text) {
  if (text.size() > 8 && std::ranges::all_of(text.substr(0, 8), is_digit)) {
    return is_digit(text[8]) ? 8 : 9;
  }
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return text.size();
  return text.substr(0, colon).find_last_not_of("0123456789") + 1;
}

}  // namespace

Result<TimeInterpretations> parse_time(std::string_view text) {
  const std::string lower = text.size() > longest_time ? "" : ascii_lower(trim(text));
  if (const auto count = read_count(lower)) return *count;

  const std::size_t split = start_of_time_of_day(lower);
  TimeInterpretations readings{read_date(std::string_view(lower).substr(0, split))};
  if (std::ranges::none_of(readings.by_date_order,
                           [](const auto& time) { return time.has_value(); })) {
    return fail(ErrorKind::invalid, "{} is not a date: write it as 2004-03-01T00:05:00Z",
                quote(text));
  }
  const auto time_of_day = read_time_of_day(std::string_view(lower).substr(split));
  if (!time_of_day) {
    return fail(ErrorKind::invalid,
                "{} has an unknown time of day or zone: write it as 00:05:00Z or 01:05:00+01:00",
                quote(text));
  }
  readings.has_zone = time_of_day->has_zone;
  for (std::optional<UtcTime>& time : readings.by_date_order) {
    if (!time) continue;
    *time += time_of_day->since_midnight_utc;
    if (*time < midnight_of("1900", 1, "1") || *time >= midnight_of("3000", 1, "1")) {
      return fail(ErrorKind::invalid, "{} is not between the years 1900 and 2999", quote(text));
    }
  }
  return readings;
}

}  // namespace formats
}  // namespace hydrant

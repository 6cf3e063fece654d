#include "controller/formats/text/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

using namespace std::string_view_literals;
constexpr auto npos = std::string_view::npos;

// Spaces and apostrophes that may group digits, as in "10 000". None of them is a decimal mark.
constexpr std::array spacers{" "sv, "'"sv, "\u00a0"sv, "\u2009"sv, "\u202f"sv, "\u2019"sv};

// The parts of a written number, before its decimal mark is known.
struct Quantity {
  bool is_negative = false;
  std::string digits;  // includes the points and commas, and has ' ' in place of each spacer
  std::string_view exponent;
  std::string_view unit;
};

// Consumes one of the `spacers` if a digit follows it, and returns whether it did.
bool skip_spacer(std::string_view& text) {
  for (const std::string_view spacer : spacers) {
    const bool fits = text.size() > spacer.size() && is_digit(text[spacer.size()]);
    if (fits && skip(text, spacer)) return true;
  }
  return false;
}

Quantity split(std::string_view text) {
  Quantity quantity;
  text = trim(text);
  quantity.is_negative = skip(text, "-") || skip(text, "\u2212");
  if (!quantity.is_negative) skip(text, "+");
  while (!text.empty()) {
    if (is_digit(text[0]) || text[0] == '.' || text[0] == ',') {
      quantity.digits += text[0];
      text.remove_prefix(1);
    } else if (skip_spacer(text)) {
      quantity.digits += ' ';
    } else {
      break;
    }
  }
  if (text.starts_with('e') || text.starts_with('E')) {
    quantity.exponent = text.substr(0, text.find_first_not_of("+-0123456789", 1));
  }
  quantity.unit = trim(text.substr(quantity.exponent.size()));
  return quantity;
}

// Returns whether the digits before the decimal mark are ungrouped, or grouped with one separator
// throughout. Groups have three digits, except in the Indian style, "12,34,567".
bool is_well_grouped(std::string_view whole) {
  const std::size_t first = whole.find_first_of("., ");
  if (first == npos) return true;
  if (first == 0 || first > 3 || whole[0] == '0') return false;
  const char separator = whole[first];
  for (std::size_t at = first; at < whole.size();) {
    const std::size_t next = std::min(whole.find_first_of("., ", at + 1), whole.size());
    const std::size_t size = next - at - 1;
    const bool is_indian = size == 2 && separator == ',' && next < whole.size();
    if (whole[at] != separator || (size != 3 && !is_indian)) return false;
    at = next;
  }
  return true;
}

// Returns the value, or nothing if the number is not well formed with this decimal mark.
std::optional<double> value_with(const Quantity& quantity, char mark) {
  std::string_view fraction = quantity.digits;
  const std::string_view whole = take_until(fraction, {&mark, 1});
  if (!is_well_grouped(whole) || !std::ranges::all_of(fraction, is_digit)) return std::nullopt;

  std::string plain;
  std::ranges::copy_if(whole, std::back_inserter(plain), is_digit);
  plain.append(".").append(fraction).append(quantity.exponent);
  double value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (error != std::errc() || stop != plain.data() + plain.size()) return std::nullopt;
  return quantity.is_negative && value != 0 ? -value : value;
}

// Returns the value with whichever decimal mark fits. If both fit, `mark` decides. `text` is only
// for error messages.
Result<double> value_of(const Quantity& quantity, std::string_view text, DecimalMark mark) {
  const auto with_point = value_with(quantity, '.');
  if (with_point && mark == DecimalMark::point) return *with_point;
  const auto with_comma = value_with(quantity, ',');
  if (!with_point && !with_comma) {
    return fail(ErrorKind::invalid, "{} is not a number", quote(text));
  }
  if (!with_comma) return *with_point;
  if (!with_point || with_point == with_comma || mark == DecimalMark::comma) return *with_comma;
  return fail(ErrorKind::invalid,
              "{} is ambiguous: it could be {} or {}, and no other number settles it; write it "
              "without a thousands separator, or with more or fewer than three decimals",
              quote(text), *with_point, *with_comma);
}

// Returns whether the unit has the capital B that stands for bytes, as in "MB/s".
bool counts_bytes(std::string_view unit) {
  const std::string_view rest = unit.substr(std::min(unit.find('B'), unit.size()));
  return rest == "B" || rest == "B/s" || rest == "Bps";
}

}  // namespace

DecimalMark implied_decimal_mark(std::string_view text) {
  if (text.find_first_of(".,") == npos) return DecimalMark::unknown;
  const Quantity quantity = split(text);
  const bool fits_point = value_with(quantity, '.').has_value();
  if (fits_point == value_with(quantity, ',').has_value()) return DecimalMark::unknown;
  return fits_point ? DecimalMark::point : DecimalMark::comma;
}

bool depends_on_decimal_mark(std::string_view text) {
  if (text.find_first_of(".,") == npos) return false;
  const Quantity quantity = split(text);
  return value_with(quantity, '.') && value_with(quantity, ',');
}

Result<double> parse_number(std::string_view text, DecimalMark mark) {
  const Quantity quantity = split(text);
  if (!quantity.unit.empty()) return fail(ErrorKind::invalid, "{} is not a number", quote(text));
  return value_of(quantity, text, mark);
}

Result<double> within(double number, double min, double max) {
  if (number >= min && number <= max) return number;
  if (min == 0 && number < 0) return fail(ErrorKind::invalid, "{} is negative", number);
  return fail(ErrorKind::invalid, "{} is not between {} and {}", number, min, max);
}

std::optional<double> rate_unit(std::string_view unit) {
  static constexpr std::array endings{"b"sv,       "bps"sv,   "b/s"sv,       "bit"sv,
                                      "bits"sv,    "bit/s"sv, "bits/s"sv,    "bitps"sv,
                                      "bit/sec"sv, "b/sec"sv, "bitpersec"sv, "bitspersec"sv};
  if (unit.empty() || counts_bytes(unit)) return std::nullopt;
  const std::string lower = ascii_lower(unit);
  // These are names of Gigabit Ethernet, as in "10GE".
  if (lower == "ge" || lower == "gbe" || lower == "gige" || lower == "gig") return 1e3;

  const std::size_t prefix = "kmgt"sv.find(lower[0]);
  const std::string_view ending = std::string_view(lower).substr(prefix == npos ? 0 : 1);
  if (!ending.empty() && std::ranges::count(endings, ending) == 0) return std::nullopt;
  constexpr double mbps_of_one_bit = 1e-6;
  constexpr std::array mbps_of_prefix{1e-3, 1.0, 1e3, 1e6};
  return prefix == npos ? mbps_of_one_bit : mbps_of_prefix.at(prefix);
}

std::optional<double> delay_unit(std::string_view unit) {
  const std::string lower = ascii_lower(unit);
  if (lower == "ms" || lower == "msec") return 1;
  if (lower == "us" || lower == "usec" || lower == "\u00b5s" || lower == "\u03bcs") return 1e-3;
  if (lower == "s" || lower == "sec") return 1e3;
  return std::nullopt;
}

Result<Bandwidth> parse_rate(std::string_view text, double unit, DecimalMark mark) {
  const Quantity quantity = split(text);
  const Result<double> number = value_of(quantity, text, mark);
  if (!number) return pass_on(number);
  const auto scale = quantity.unit.empty() ? unit : rate_unit(quantity.unit);
  if (scale) return Bandwidth::from_mbps(*number * *scale);
  return fail(ErrorKind::invalid, "{} {}: write a rate as 400, 10G or 2.5 Gbit/s", quote(text),
              counts_bytes(quantity.unit) ? "could be bytes or bits" : "has an unknown unit");
}

Result<double> parse_delay_ms(std::string_view text, double unit, DecimalMark mark) {
  const Quantity quantity = split(text);
  const auto scale = quantity.unit.empty() ? unit : delay_unit(quantity.unit);
  return value_of(quantity, text, mark).and_then([&](double number) -> Result<double> {
    if (!scale) return fail(ErrorKind::invalid, "{} is not in ms, us or s", quote(text));
    // Microseconds are divided by 1000, because multiplying by 0.001 would turn 700 us into
    // 0.7000000000000001 ms.
    const double ms = *scale < 1 ? number / std::round(1 / *scale) : number * *scale;
    return within(ms, 0, longest_delay_ms);
  });
}

}  // namespace hydrant::formats

// Parses numbers, rates and delays as people write them: "1.234,5", "10 000", "2.5 Gbit/s". An
// error gives only the cause, and the caller adds the location.
#pragma once

#include <optional>
#include <string_view>

#include "controller/model/bandwidth.hpp"
#include "support/error.hpp"

namespace hydrant::formats {

inline constexpr double longest_delay_ms = 1e9;

// Which mark a file puts before its decimals. It matters only for numbers such as "1,234".
enum class DecimalMark { unknown, point, comma };

// Returns the decimal mark that this number must have been written with, or `unknown` if both marks
// fit or neither does. The number may have a unit.
DecimalMark implied_decimal_mark(std::string_view text);
// Returns whether the number is well formed with either decimal mark, as "1,234" is.
bool depends_on_decimal_mark(std::string_view text);

// Parses a number without a unit. `mark` decides only where both decimal marks fit; if it is
// `unknown`, such a number is an error.
Result<double> parse_number(std::string_view text, DecimalMark mark = DecimalMark::point);
// Returns the number if it lies in the range, bounds included, and otherwise an error.
Result<double> within(double number, double min, double max);

// Returns the size in Mbit/s of a unit such as "G", "kbps" or "Mbit/s". Returns nothing for an
// unknown unit, and for one that may count bytes.
std::optional<double> rate_unit(std::string_view unit);
// Returns the size in milliseconds of a unit such as "ms", "us" or "s".
std::optional<double> delay_unit(std::string_view unit);

// These parse a number with an optional unit. If the text has no unit, the number is multiplied by
// `unit`, which is in Mbit/s for a rate and in milliseconds for a delay.
Result<Bandwidth> parse_rate(std::string_view text, double unit = 1,
                             DecimalMark mark = DecimalMark::point);
Result<double> parse_delay_ms(std::string_view text, double unit = 1,
                              DecimalMark mark = DecimalMark::point);

}  // namespace hydrant::formats

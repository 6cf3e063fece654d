// Numbers and rates as people write them: "1.234,5", "10 000", "2.5 Gbit/s". Errors give the
// cause, without the place.
#pragma once

#include <optional>
#include <string_view>

#include "controller/model/bandwidth.hpp"
#include "support/error.hpp"

namespace hydrant::formats {

inline constexpr double longest_delay_ms = 1e9;

// Which mark a file puts before its decimals. It matters only for numbers such as "1,234".
enum class DecimalMark { unknown, point, comma };

// The mark that a number, with or without a unit, can only have been written with.
DecimalMark mark_shown_by(std::string_view text);
// Whether the number's value depends on the mark.
bool needs_mark(std::string_view text);

Result<double> parse_number(std::string_view text, DecimalMark mark = DecimalMark::point);
Result<double> within(double number, double least, double most);

// Mbit/s in one of this unit: "G", "kbps", "Mbit/s". Nothing for bytes or an unknown unit.
std::optional<double> rate_unit(std::string_view unit);
// Milliseconds in one of this unit: "ms", "us", "s".
std::optional<double> delay_unit(std::string_view unit);

// `unit` is for a number that has none of its own.
Result<Bandwidth> parse_rate(std::string_view text, double unit = 1,
                             DecimalMark mark = DecimalMark::point);
Result<double> parse_delay_ms(std::string_view text, double unit = 1,
                              DecimalMark mark = DecimalMark::point);

}  // namespace hydrant::formats

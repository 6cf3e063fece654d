#include "controller/formats/text/headings.hpp"

#include <string>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

constexpr std::size_t longest_heading = 64;
// A heading that is only a unit gets this rank, so that it loses to any heading that is a synonym.
constexpr std::size_t rank_of_bare_unit = 1000;

// Removes spaces and punctuation other than '/'. Case is kept, because it tells bits from bytes.
std::string without_punctuation(std::string_view heading) {
  std::string kept;
  for (heading = trim(heading); !heading.empty(); heading = trim(heading)) {
    const char c = heading.front();
    if (is_letter(c) || is_digit(c) || c == '/' || (c & 0x80) != 0) kept += c;
    heading.remove_prefix(1);
  }
  return kept;
}

// Returns the size, in Mbit/s or milliseconds, of the unit at the end of a heading. The unit may
// start with "in", because "delay in ms" has become "delayinms" by now.
std::optional<double> unit_of(FieldType type, std::string_view unit) {
  if (unit.starts_with("in")) unit.remove_prefix(2);
  if (type == FieldType::rate) return rate_unit(unit);
  if (type == FieldType::delay) return delay_unit(unit);
  return std::nullopt;
}

}  // namespace

std::optional<HeadingMatch> match_heading(std::string_view heading,
                                          std::span<const FieldSpec> fields) {
  if (heading.size() > longest_heading) return std::nullopt;
  const std::string compact = without_punctuation(heading);
  const std::string lower = ascii_lower(compact);
  for (std::size_t field = 0; field < fields.size(); ++field) {
    std::string_view synonyms = fields[field].synonyms;
    // Each synonym has two ranks, so that a heading with a unit beats the same heading without one.
    for (std::size_t rank = 0; !synonyms.empty(); rank += 2) {
      const std::string_view synonym = take_until(synonyms, " ");
      if (!lower.starts_with(synonym)) continue;
      if (lower.size() == synonym.size()) return HeadingMatch{field, rank + 1, std::nullopt};
      if (const auto unit = unit_of(fields[field].type, compact.substr(synonym.size()))) {
        return HeadingMatch{field, rank, unit};
      }
    }
  }
  // A heading that is only a unit, such as "Gbit/s", stands for the capacity in a table of links,
  // and for the rate in a traffic matrix.
  for (std::size_t field = 0; field < fields.size() && compact.size() > 2; ++field) {
    const auto unit = rate_unit(compact);
    const std::string_view name = fields[field].name;
    if (unit && (name == "capacity_mbps" || name == "mbps")) {
      return HeadingMatch{field, rank_of_bare_unit, unit};
    }
  }
  return std::nullopt;
}

}  // namespace hydrant::formats

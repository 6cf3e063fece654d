#include "controller/formats/text/vocabulary.hpp"

#include <string>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

constexpr std::size_t longest_heading = 64;
constexpr std::size_t rank_of_bare_unit = 1000;  // after every synonym

// Removes spaces and punctuation other than '/'. Case is kept, because it tells bits from bytes.
std::string squeezed(std::string_view heading) {
  std::string kept;
  for (heading = trim(heading); !heading.empty(); heading = trim(heading)) {
    const char c = heading.front();
    if (is_letter(c) || is_digit(c) || c == '/' || (c & 0x80) != 0) kept += c;
    heading.remove_prefix(1);
  }
  return kept;
}

// Returns the size of the unit that ends a heading, such as "Gbps" or "inms".
std::optional<double> unit_of(Measure measure, std::string_view unit) {
  if (unit.starts_with("in")) unit.remove_prefix(2);
  if (measure == Measure::rate) return rate_unit(unit);
  if (measure == Measure::delay) return delay_unit(unit);
  return std::nullopt;
}

}  // namespace

std::optional<Heading> recognise(std::string_view heading, std::span<const Term> vocabulary) {
  if (heading.size() > longest_heading) return std::nullopt;
  const std::string words = squeezed(heading);
  const std::string lower = ascii_lower(words);
  for (std::size_t term = 0; term < vocabulary.size(); ++term) {
    std::string_view synonyms = vocabulary[term].synonyms;
    // Each synonym has two ranks, so that a heading with a unit beats the same heading without one.
    for (std::size_t rank = 0; !synonyms.empty(); rank += 2) {
      const std::string_view synonym = take_until(synonyms, " ");
      if (!lower.starts_with(synonym)) continue;
      if (lower.size() == synonym.size()) return Heading{term, rank + 1, std::nullopt};
      if (const auto unit = unit_of(vocabulary[term].measure, words.substr(synonym.size()))) {
        return Heading{term, rank, unit};
      }
    }
  }
  // A heading that is only a unit, such as "Gbit/s", stands for a link's capacity or a matrix's
  // rate.
  for (std::size_t term = 0; term < vocabulary.size() && words.size() > 2; ++term) {
    const auto unit = rate_unit(words);
    const std::string_view name = vocabulary[term].name;
    if (unit && (name == "capacity_mbps" || name == "mbps")) {
      return Heading{term, rank_of_bare_unit, unit};
    }
  }
  return std::nullopt;
}

}  // namespace hydrant::formats

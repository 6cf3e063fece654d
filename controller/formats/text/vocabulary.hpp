// Recognises the headings that people give to columns and attributes: "capacity_mbps",
// "Bandwidth (Gbit/s)", "linkSpeed".
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

namespace hydrant::formats {

enum class Measure { text, number, rate, delay };

// One thing that a heading can mean.
struct Term {
  std::string_view name;      // as Hydrant spells it
  std::string_view synonyms;  // in lower case without units, between spaces, the surest first
  Measure measure = Measure::text;
  bool is_required = false;
};

// The columns that tables of sites and of traffic share.
inline constexpr Term site_term{"site", "site sitename siteid name", Measure::text, true};
inline constexpr Term send_term{"send_mbps", "send sendrate sent tx upload upstream", Measure::rate,
                                true};
inline constexpr Term receive_term{"receive_mbps",
                                   "receive receiverate received recv rx download downstream",
                                   Measure::rate, true};

struct Heading {
  std::size_t term;  // its position in the vocabulary
  std::size_t rank;  // of two headings for one term, the lower counts
  // Mbit/s or milliseconds in the unit that the heading states.
  std::optional<double> unit;
};

std::optional<Heading> recognise(std::string_view heading, std::span<const Term> vocabulary);

}  // namespace hydrant::formats

// Recognises the headings that people give to columns and attributes: "capacity_mbps",
// "Bandwidth (Gbit/s)", "linkSpeed".
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

namespace hydrant::formats {

// What a field holds. It decides which units a heading may state.
enum class FieldType { text, number, rate, delay };

// A column or attribute that a reader understands, with the headings that may stand for it.
struct FieldSpec {
  std::string_view name;  // Hydrant's own spelling, which messages use
  // The accepted headings, separated by spaces, with the preferred one first. They are in lower
  // case, and have no punctuation or unit.
  std::string_view synonyms;
  FieldType type = FieldType::text;
  bool is_required = false;
};

// Tables of sites and tables of traffic both have these columns.
inline constexpr FieldSpec site_field{"site", "site sitename siteid name", FieldType::text, true};
inline constexpr FieldSpec send_field{"send_mbps", "send sendrate sent tx upload upstream",
                                      FieldType::rate, true};
inline constexpr FieldSpec receive_field{"receive_mbps",
                                         "receive receiverate received recv rx download downstream",
                                         FieldType::rate, true};

// The field that a heading stands for.
struct HeadingMatch {
  std::size_t field;  // the field's position in the reader's array of FieldSpec
  std::size_t rank;   // if two headings match one field, the one with the lower rank is used
  // The size, in Mbit/s or milliseconds, of the unit that the heading states, if it states one.
  std::optional<double> unit;
};

// Returns the first of `fields` that the heading matches, ignoring case, spaces and punctuation.
std::optional<HeadingMatch> match_heading(std::string_view heading,
                                          std::span<const FieldSpec> fields);

}  // namespace hydrant::formats

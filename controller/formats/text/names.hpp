// What may be a name, and how a name that a person typed is matched to one that exists.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "support/error.hpp"

namespace hydrant::formats {

inline constexpr std::size_t longest_name = 255;  // characters

// A name is text in any script that is not blank and has no control characters.
Result<std::string> checked_name(std::string_view name);

// Equal for names that differ only in letter case, Unicode normal form or outer spaces.
std::string loose_key(std::string_view name);

// The known name that takes the fewest edits to reach, and whether a slip would explain them.
struct Nearest {
  std::string_view name;
  bool is_close = false;
};
std::optional<Nearest> nearest(std::string_view name, std::span<const std::string_view> known);

// " (did you mean 'Paris'?)", or nothing if no name is known.
std::string suggestion(std::string_view name, std::span<const std::string_view> known);

// Finds a name exactly, else by its loose key if that is unique. The names must outlive it.
class NameIndex {
 public:
  // `noun` says what the names are of: "PE".
  NameIndex(std::string_view noun, std::vector<std::string_view> names);

  // The name's position. The error suggests the nearest name.
  Result<std::size_t> find(std::string_view name);
  // The same, for a caller who has other names to try.
  std::optional<std::size_t> try_find(std::string_view name);

 private:
  std::span<const std::size_t> loose_matches(std::string_view name);

  std::string_view noun_;
  std::vector<std::string_view> names_;
  std::unordered_map<std::string_view, std::size_t> exact_;
  std::unordered_map<std::string, std::vector<std::size_t>> loose_;  // filled at the first miss
};

template <typename Named>
std::vector<std::string_view> names_of(const std::vector<Named>& things) {
  std::vector<std::string_view> names;
  names.reserve(things.size());
  for (const Named& thing : things) names.emplace_back(thing.name);
  return names;
}

}  // namespace hydrant::formats

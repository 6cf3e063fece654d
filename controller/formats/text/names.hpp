// Checks that names are valid, and matches a name that a person typed to one that exists.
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

inline constexpr std::size_t longest_name = 255;  // in characters, not bytes

// Returns the name if it is valid. A valid name is UTF-8 in any script, is not blank or too long,
// and has no control characters.
Result<std::string> checked_name(std::string_view name);

// Returns a key that is equal for names that differ only in letter case, Unicode normal form or
// outer spaces.
std::string loose_key(std::string_view name);

struct ClosestName {
  std::string_view name;
  bool is_close = false;  // the difference is small enough to be a typing mistake
};
// Returns the known name with the least edit distance from `name`, or nothing if `known` is empty.
std::optional<ClosestName> closest_name(std::string_view name,
                                        std::span<const std::string_view> known);

// Returns text such as " (did you mean 'Paris'?)" for an error message. It suggests the closest
// known name, even if that is very different. If `known` is empty, so is the text.
std::string suggestion(std::string_view name, std::span<const std::string_view> known);

// Looks up a name that a person typed in a list of names, whose strings must outlive the index. An
// exact match wins. Otherwise the name matches if exactly one name has the same `loose_key`.
class NameIndex {
 public:
  // `noun` is what error messages call the named things, such as "PE".
  NameIndex(std::string_view noun, std::vector<std::string_view> names);

  // Returns the name's position in the list. The error suggests the closest name.
  Result<std::size_t> find(std::string_view name);
  // Like `find`, but does not spend time on an error message.
  std::optional<std::size_t> try_find(std::string_view name);

 private:
  std::span<const std::size_t> loose_matches(std::string_view name);

  std::string_view noun_;
  std::vector<std::string_view> names_;
  std::unordered_map<std::string_view, std::size_t> exact_;
  // The names' positions, keyed by `loose_key`. It is built when an exact look-up first fails.
  std::unordered_map<std::string, std::vector<std::size_t>> loose_;
};

// Returns views of the `name` member of each element.
template <typename Named>
std::vector<std::string_view> names_of(const std::vector<Named>& things) {
  std::vector<std::string_view> names;
  names.reserve(things.size());
  for (const Named& thing : things) names.emplace_back(thing.name);
  return names;
}

}  // namespace hydrant::formats

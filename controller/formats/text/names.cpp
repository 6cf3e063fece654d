#include "controller/formats/text/names.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/utf8.h>

#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

// Suggestions compare only this many bytes, so that a search among many long names stays quick.
constexpr std::size_t compared_bytes = 48;

// Returns whether the text has a control character. Unicode's noncharacters count as control
// characters here, because XML and YANG cannot carry them.
bool has_control_character(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    UChar32 character = 0;
    U8_NEXT_UNSAFE(text, at, character);
    const bool is_control = character < 0x20 || (character >= 0x7f && character < 0xa0);
    if (is_control || U_IS_UNICODE_NONCHAR(character)) return true;
  }
  return false;
}

// Returns the edit distance, counting insertions, deletions, replacements and swaps of adjacent
// bytes. Both texts must be at most `compared_bytes` long. This is the usual dynamic programme,
// which needs only the last three rows of its table at any time.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  using Row = std::array<std::size_t, compared_bytes + 1>;
  std::array<Row, 3> rows{};
  std::iota(rows[0].begin(), rows[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    Row& row = rows[i % 3];
    const Row& above = rows[(i + 2) % 3];
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
      }
    }
  }
  return rows[a.size() % 3][b.size()];
}

// Returns the form of a name from which edit distances are measured.
std::string comparable(std::string_view name) {
  return loose_key(first_characters(trim(name), compared_bytes)).substr(0, compared_bytes);
}

}  // namespace

Result<std::string> checked_name(std::string_view name) {
  if (trim(name).empty()) return fail(ErrorKind::invalid, "the name is empty");
  if (first_characters(name, longest_name).size() < name.size()) {
    return fail(ErrorKind::invalid, "the name {} is past the limit of {} characters", quote(name),
                longest_name);
  }
  if (!is_utf8(name)) return fail(ErrorKind::invalid, "the name {} is not UTF-8", quote(name));
  if (has_control_character(name)) {
    return fail(ErrorKind::invalid, "the name {} has a {} in it", quote(name),
                name.find('\0') == std::string_view::npos ? "control character" : "NUL byte");
  }
  return std::string(name);
}

std::string loose_key(std::string_view name) {
  // Normalising takes quadratic time in a run of accents, so cut off text that is far too long to
  // be a name.
  name = first_characters(trim(name), 4 * longest_name);
  std::string key;
  icu::StringByteSink<std::string> sink(&key);
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* folding = icu::Normalizer2::getNFKCCasefoldInstance(status);
  if (U_FAILURE(status)) return ascii_lower(name);
  folding->normalizeUTF8(0, {name.data(), static_cast<std::int32_t>(name.size())}, sink, nullptr,
                         status);
  return key;
}

std::optional<ClosestName> closest_name(std::string_view name,
                                        std::span<const std::string_view> known) {
  const std::string typed = comparable(name);
  std::optional<ClosestName> best;
  std::size_t fewest = 0;
  for (const std::string_view candidate : known) {
    const std::string other = comparable(candidate);
    std::size_t edits = edit_distance(typed, other);
    // A prefix counts as close, so that "send" suggests "send_mbps" rather than "name".
    const bool is_cut_short = std::min(typed.size(), other.size()) >= 3 &&
                              (other.starts_with(typed) || typed.starts_with(other));
    if (is_cut_short) edits = std::min<std::size_t>(edits, 2);
    if (best && edits >= fewest) continue;
    fewest = edits;
    const std::size_t plausible_edits = (typed.size() + 2) / 4;
    best = ClosestName{candidate, is_cut_short || edits <= plausible_edits};
  }
  return best;
}

std::string suggestion(std::string_view name, std::span<const std::string_view> known) {
  const auto best = closest_name(name, known);
  return best ? fmt::format(" (did you mean {}?)", quote(best->name)) : "";
}

NameIndex::NameIndex(std::string_view noun, std::vector<std::string_view> names)
    : noun_(noun), names_(std::move(names)) {
  exact_.reserve(names_.size());
  for (std::size_t i = 0; i < names_.size(); ++i) exact_.emplace(names_[i], i);
}

std::span<const std::size_t> NameIndex::loose_matches(std::string_view name) {
  if (loose_.empty()) {
    for (std::size_t i = 0; i < names_.size(); ++i) loose_[loose_key(names_[i])].push_back(i);
  }
  const auto found = loose_.find(loose_key(name));
  if (found == loose_.end()) return {};
  return found->second;
}

std::optional<std::size_t> NameIndex::try_find(std::string_view name) {
  if (const auto found = exact_.find(name); found != exact_.end()) return found->second;
  const auto matches = loose_matches(name);
  if (matches.size() != 1) return std::nullopt;
  return matches.front();
}

Result<std::size_t> NameIndex::find(std::string_view name) {
  if (const auto position = try_find(name)) return *position;
  if (const auto matches = loose_matches(name); !matches.empty()) {
    return fail(ErrorKind::invalid, "the {} {} is ambiguous: it could be {} or {}", noun_,
                quote(name), quote(names_[matches[0]]), quote(names_[matches[1]]));
  }
  return fail(ErrorKind::invalid, "unknown {} {}{}", noun_, quote(name), suggestion(name, names_));
}

}  // namespace hydrant::formats

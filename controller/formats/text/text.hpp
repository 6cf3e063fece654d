// The one place where a file's bytes become text, and the small operations on text that every
// reader needs.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "support/error.hpp"

namespace hydrant::formats {

// What a reader assumed, filled in or ignored, for the user to see.
using Notes = std::vector<std::string>;

// Converts a file's bytes to valid UTF-8 with "\n" line ends and no byte-order mark. It recognises
// UTF-8, UTF-16, UTF-32 and the encoding that an XML declaration names. Other text is read as
// Windows-1252, with a note, if that is plausible. Empty, binary or oversized input is an error.
Result<std::string> decode_text(std::string_view bytes, Notes& notes);

bool is_utf8(std::string_view bytes);
void append_utf8(std::string& text, char32_t character);

// Removes white space from both ends, including no-break and zero-width spaces.
std::string_view trim(std::string_view text);
std::string ascii_lower(std::string_view text);
constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

// Returns the text before the first character that is in `separators`, and advances `text` past
// that character. If there is no such character, it returns the whole text and leaves `text` empty.
std::string_view take_until(std::string_view& text, std::string_view separators);

// If `text` begins with `start`, removes that prefix and returns true.
bool skip(std::string_view& text, std::string_view start);

// Returns the first `count` characters (not bytes) of UTF-8 text.
std::string_view first_characters(std::string_view text, std::size_t count);

// Makes a user's text safe for a message, by shortening it and escaping its control characters.
std::string excerpt(std::string_view text);
// Returns the `excerpt` in single quotes.
std::string quote(std::string_view text);

// Returns a count with its noun, such as "1 link" or "3 links".
std::string count_of(std::size_t count, std::string_view noun);

// Quotes the first few names and counts the rest: "'a', 'b', 'c' and 4 more".
std::string quote_list(const std::vector<std::string>& names, std::size_t max = 3);

}  // namespace hydrant::formats

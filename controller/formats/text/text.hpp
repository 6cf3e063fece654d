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

// Valid UTF-8 with "\n" line ends and no byte-order mark. Reads UTF-8, UTF-16, UTF-32, what an XML
// declaration names, and else Windows-1252, with a note.
Result<std::string> decode_text(std::string_view bytes, Notes& notes);

bool is_utf8(std::string_view bytes);
void append_utf8(std::string& text, char32_t character);

// Without outer white space, of which no-break and zero-width spaces are a kind.
std::string_view trim(std::string_view text);
std::string ascii_lower(std::string_view text);
constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

// Removes from `text`, and returns, what comes before the first of `separators`.
std::string_view take_until(std::string_view& text, std::string_view separators);

// Removes `start` from the start of `text`, if it is there.
bool skip(std::string_view& text, std::string_view start);

// The first characters of UTF-8 text.
std::string_view first_characters(std::string_view text, std::size_t count);

// A user's text, fit for a message: cut short, and with control characters escaped.
std::string excerpt(std::string_view text);
std::string quote(std::string_view text);

// "1 link", "3 links".
std::string count_of(std::size_t count, std::string_view noun);

// "'a', 'b', 'c' and 4 more".
std::string some_of(const std::vector<std::string>& names, std::size_t most = 3);

}  // namespace hydrant::formats

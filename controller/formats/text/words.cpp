#include "controller/formats/text/words.hpp"

#include <algorithm>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {

bool Words::next_line() {
  line_ = {};
  while (line_.empty() && !rest_.empty()) {
    line_ = trim(take_until(rest_, "\n"));
    ++line_number_;
    pass(0);
  }
  return !line_.empty();
}

void Words::pass(std::size_t size) {
  line_.remove_prefix(std::min(line_.find_first_not_of(" \t", size), line_.size()));
  if (line_.starts_with('#')) line_ = {};
}

std::string_view Words::peek() const {
  const auto is_mark = [this](char c) { return marks_.find(c) != std::string_view::npos; };
  if (!line_.empty() && is_mark(line_.front())) return line_.substr(0, 1);
  const auto ends_word = [&](char c) { return c == ' ' || c == '\t' || is_mark(c); };
  return {line_.begin(), std::ranges::find_if(line_, ends_word)};
}

std::string_view Words::word(std::string_view what) {
  const std::string_view next = peek();
  if (next.empty()) malformed("the line ends before {}", what);
  pass(next.size());
  return next;
}

double Words::number(std::string_view what) {
  const std::string_view text = word(what);
  const Result<double> value = parse_number(text);
  if (!value) malformed("expected {}, but found {}", what, quote(text));
  return *value;
}

bool Words::skip(std::string_view wanted) {
  if (peek() != wanted) return false;
  pass(wanted.size());
  return true;
}

void Words::expect(std::string_view wanted) {
  if (skip(wanted)) return;
  malformed("expected '{}', but found {}", wanted,
            line_.empty() ? "the end of the line" : quote(peek()));
}

}  // namespace hydrant::formats

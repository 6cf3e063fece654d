#include "controller/formats/text/tokenizer.hpp"

#include <algorithm>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {

bool Tokenizer::next_line() {
  line_ = {};
  while (line_.empty() && !rest_.empty()) {
    line_ = trim(take_until(rest_, "\n"));
    ++line_number_;
    advance(0);
  }
  return !line_.empty();
}

void Tokenizer::advance(std::size_t size) {
  line_.remove_prefix(std::min(line_.find_first_not_of(" \t", size), line_.size()));
  if (line_.starts_with('#')) line_ = {};
}

std::string_view Tokenizer::peek() const {
  const auto is_punctuation = [this](char c) {
    return punctuation_.find(c) != std::string_view::npos;
  };
  if (!line_.empty() && is_punctuation(line_.front())) return line_.substr(0, 1);
  const auto ends_token = [&](char c) { return c == ' ' || c == '\t' || is_punctuation(c); };
  return {line_.begin(), std::ranges::find_if(line_, ends_token)};
}

std::string_view Tokenizer::token(std::string_view what) {
  const std::string_view next = peek();
  if (next.empty()) malformed("the line ends before {}", what);
  advance(next.size());
  return next;
}

double Tokenizer::number(std::string_view what) {
  const std::string_view text = token(what);
  const Result<double> value = parse_number(text);
  if (!value) malformed("expected {}, but found {}", what, quote(text));
  return *value;
}

bool Tokenizer::skip(std::string_view wanted) {
  if (peek() != wanted) return false;
  advance(wanted.size());
  return true;
}

void Tokenizer::expect(std::string_view wanted) {
  if (skip(wanted)) return;
  malformed("expected '{}', but found {}", wanted,
            line_.empty() ? "the end of the line" : quote(peek()));
}

}  // namespace hydrant::formats

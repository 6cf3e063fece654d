// Splits line-based text, such as SNDlib's and REPETITA's files, into tokens.
#pragma once

#include <string_view>

#include "controller/formats/text/read_error.hpp"

namespace hydrant::formats {

// A cursor over the tokens of a text, one line at a time. Spaces and tabs separate the tokens, and
// a token that starts with '#' begins a comment. The text must outlive the tokenizer.
class Tokenizer : public SourceLocation<Tokenizer> {
 public:
  // Each character of `punctuation` is a token by itself, even without spaces around it.
  explicit Tokenizer(std::string_view text, std::string_view punctuation = "")
      : rest_(text), punctuation_(punctuation) {}

  // Moves to the next line that has a token, and returns false at the end of the text.
  bool next_line();
  [[nodiscard]] Line line() const { return Line(line_number_); }
  [[nodiscard]] std::string where() const { return line().where(); }

  // Returns the next token without consuming it, or an empty string at the end of the line.
  [[nodiscard]] std::string_view peek() const;
  // These consume one token, and throw a ReadError if it is missing or of the wrong kind. `what`
  // describes the expected token for the message.
  std::string_view token(std::string_view what);
  double number(std::string_view what);
  void expect(std::string_view wanted);
  // Consumes the next token if it equals `wanted`, and returns whether it did.
  bool skip(std::string_view wanted);

 private:
  // Consumes `size` bytes of the line, and any spaces or comment that follow them.
  void advance(std::size_t size);

  std::string_view rest_;
  std::string_view punctuation_;
  std::string_view line_;  // the rest of the current line, from its next token
  std::size_t line_number_ = 0;
};

}  // namespace hydrant::formats

// Reads text that is made of lines of words, as SNDlib's and REPETITA's files are.
#pragma once

#include <string_view>

#include "controller/formats/text/refusal.hpp"

namespace hydrant::formats {

class Words : public Place<Words> {
 public:
  // Each character of `marks` is a word by itself. A word that starts with '#' ends its line.
  explicit Words(std::string_view text, std::string_view marks = "") : rest_(text), marks_(marks) {}

  // Moves to the next line that has a word.
  bool next_line();
  [[nodiscard]] Line line() const { return Line(line_number_); }
  [[nodiscard]] std::string where() const { return line().where(); }

  // The line's next word, or nothing at its end.
  [[nodiscard]] std::string_view peek() const;
  // These refuse a line that does not go on as it should. `what` is for the message.
  std::string_view word(std::string_view what);
  double number(std::string_view what);
  void expect(std::string_view wanted);
  // Passes over the next word if it is this one.
  bool skip(std::string_view wanted);

 private:
  void pass(std::size_t size);

  std::string_view rest_;
  std::string_view marks_;
  std::string_view line_;  // from its next word on
  std::size_t line_number_ = 0;
};

}  // namespace hydrant::formats

// Aligned tables for a terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hydrant {

class Table {
 public:
  enum class Align { left, right };

  struct Column {
    std::string heading;
    Align align = Align::left;
  };

  explicit Table(const std::vector<Column>& columns);

  // Missing cells are empty. Cells are made `printable`.
  void add_row(std::vector<std::string> cells);

  // The headings and the rows, each line ending in a newline.
  [[nodiscard]] std::string text() const;

 private:
  std::vector<Align> aligns_;
  std::vector<std::vector<std::string>> rows_;
};

// The columns that UTF-8 text takes: two for a Chinese character, and none for an accent.
std::size_t columns_of(std::string_view text);

// A number for people, with thousands set apart and at most three decimals: "13,000", "0.064".
std::string number_text(double number);

}  // namespace hydrant

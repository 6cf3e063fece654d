// Aligned tables for a terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hydrant {

// Collects rows of text, and pads each column to its widest cell.
class Table {
 public:
  enum class Align { left, right };

  struct Column {
    std::string heading;
    Align align = Align::left;
  };

  explicit Table(const std::vector<Column>& columns);

  // Adds a row. Missing cells are left empty, and each cell is passed through `printable`.
  void add_row(std::vector<std::string> cells);

  // Returns the headings and the rows, with a newline after each.
  [[nodiscard]] std::string text() const;

 private:
  std::vector<Align> aligns_;
  std::vector<std::vector<std::string>> rows_;  // the first row holds the headings
};

// Returns the width of UTF-8 text on a terminal. A Chinese character takes two columns, and a
// combining accent takes none.
std::size_t columns_of(std::string_view text);

// Formats a number with thousands separators and at most three decimals: "13,000", "0.064".
std::string number_text(double number);

}  // namespace hydrant

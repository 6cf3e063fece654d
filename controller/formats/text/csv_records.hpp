// Splits decoded text into records of cells (RFC 4180), forgiving stray quotes and spaces.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace hydrant::formats {

// A cursor over the records of a CSV text, which must outlive it. It holds one record at a time. A
// copy continues from the same position independently, which lets a caller read ahead.
class CsvRecords {
 public:
  CsvRecords(std::string_view text, char separator, std::size_t first_line = 1)
      : rest_(text), separator_(separator), next_line_(first_line) {}

  // Moves to the next record, and returns false at the end of the text. Throws a ReadError if a
  // quote is never closed or the record has too many cells.
  bool next();

  [[nodiscard]] char separator() const { return separator_; }
  // Returns the number of the line on which the current record starts.
  [[nodiscard]] std::size_t line() const { return line_; }
  // Returns the current record's cells without their quotes and outer spaces. Empty cells at the
  // end of the record are left out.
  [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }

 private:
  std::string read_cell();
  std::string read_quoted();

  std::string_view rest_;
  char separator_;
  std::size_t next_line_;
  std::size_t line_ = 0;
  std::vector<std::string> cells_;
};

}  // namespace hydrant::formats

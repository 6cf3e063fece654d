// Reads a table in the forms in which spreadsheets save it, with named and typed columns.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "controller/formats/text/csv_records.hpp"
#include "controller/formats/text/headings.hpp"
#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/read_error.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {

class CsvTable;

// One cell of a CsvTable's current row. It is a view, so it shows another value after `next_row`.
// If the cell does not hold the type of value that an accessor returns, the accessor throws a
// ReadError that gives the line and the column's heading.
class Cell : public SourceLocation<Cell> {
 public:
  Cell(CsvTable& table, std::size_t field) : table_(&table), field_(field) {}

  [[nodiscard]] Line line() const;
  [[nodiscard]] std::string where() const;
  // Returns the cell's text without its leading and trailing spaces.
  [[nodiscard]] std::string_view text() const;
  [[nodiscard]] std::string name() const;
  [[nodiscard]] double number(double min, double max) const;
  [[nodiscard]] Bandwidth rate() const;
  [[nodiscard]] double delay_ms() const;

 private:
  // Returns the decimal mark with which to read this cell, and adds a note if it is a guess.
  [[nodiscard]] DecimalMark mark() const;

  CsvTable* table_;
  std::size_t field_;
};

// Reads a CSV text one row at a time, so it needs the memory of only one row. The table finds the
// header below any title lines, and works out the separator and the decimal mark.
//
// The caller describes the columns that it wants with an array of FieldSpec. It then asks for a
// column by its position in that array, usually through an enum in the same order.
class CsvTable {
 public:
  // Throws a ReadError unless the text has a header with every required field. If no line even
  // resembles a header, the error's message is `no_header_message`. The text, the fields and the
  // notes must outlive the table.
  CsvTable(std::string_view text, std::span<const FieldSpec> fields,
           std::string_view no_header_message, Notes& notes);

  // Moves to the next row of data, and returns false at the end. It skips empty rows, comments,
  // totals and repeats of the header.
  bool next_row();
  [[nodiscard]] Line line() const { return Line(records_.line()); }

  // Returns whether the header has a column for this field.
  template <typename FieldId>
  [[nodiscard]] bool has(FieldId field) const {
    return columns_[static_cast<std::size_t>(field)].has_value();
  }
  // Returns the field's cell in the current row, or nothing if the cell is empty or the table has
  // no column for the field.
  template <typename FieldId>
  std::optional<Cell> find(FieldId field) {
    const Cell cell(*this, static_cast<std::size_t>(field));
    return cell.text().empty() ? std::nullopt : std::optional(cell);
  }
  // Returns the field's cell in the current row. Throws a ReadError if the cell is empty.
  template <typename FieldId>
  Cell get(FieldId field) {
    const Cell cell(*this, static_cast<std::size_t>(field));
    if (cell.text().empty()) cell.invalid("the cell is empty");
    return cell;
  }

 private:
  friend class Cell;

  struct Column {
    std::size_t position;
    HeadingMatch heading;
    bool noted_unit = false;  // a note already says which unit was assumed
  };

  void read_header();
  [[nodiscard]] bool is_filler() const;
  [[nodiscard]] std::string_view cell_of(const CsvRecords& row, std::size_t field) const;
  DecimalMark decimal_mark();

  std::span<const FieldSpec> fields_;
  Notes& notes_;
  CsvRecords records_;
  CsvRecords header_;
  std::vector<std::optional<Column>> columns_;  // indexed by field
  std::optional<DecimalMark> decimal_mark_;     // worked out when a number first needs it
  bool assumed_mark_ = false;  // the decimal mark is a guess that no note mentions yet
};

}  // namespace hydrant::formats

// A table as spreadsheets save it. It finds the header below any title, the separator and the
// decimal mark, and hands out one row at a time, so that its memory is that of a row.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "controller/formats/text/csv_records.hpp"
#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/refusal.hpp"
#include "controller/formats/text/text.hpp"
#include "controller/formats/text/vocabulary.hpp"

namespace hydrant::formats {

class CsvTable;

// A cell of the current row. What a typed accessor does not find, it refuses.
class Cell : public Place<Cell> {
 public:
  Cell(CsvTable& table, std::size_t term) : table_(&table), term_(term) {}

  [[nodiscard]] Line line() const;
  [[nodiscard]] std::string where() const;
  [[nodiscard]] std::string_view text() const;  // without outer spaces
  [[nodiscard]] std::string name() const;
  [[nodiscard]] double number(double least, double most) const;
  [[nodiscard]] Bandwidth rate() const;
  [[nodiscard]] double delay_ms() const;

 private:
  [[nodiscard]] DecimalMark mark() const;

  CsvTable* table_;
  std::size_t term_;
};

// A column is named by its position in the vocabulary, for which a reader has an enum.
class CsvTable {
 public:
  // Refuses text with no header that has every required term. If nothing in it looks like one,
  // the message is `otherwise`.
  CsvTable(std::string_view text, std::span<const Term> vocabulary, std::string_view otherwise,
           Notes& notes);

  // Skips empty rows, comments, totals and repeats of the header.
  bool next_row();
  [[nodiscard]] Line line() const { return Line(records_.line()); }

  template <typename TermId>
  [[nodiscard]] bool has(TermId term) const {
    return columns_[static_cast<std::size_t>(term)].has_value();
  }
  // An empty cell is not found.
  template <typename TermId>
  std::optional<Cell> find(TermId term) {
    const Cell cell(*this, static_cast<std::size_t>(term));
    return cell.text().empty() ? std::nullopt : std::optional(cell);
  }
  template <typename TermId>
  Cell get(TermId term) {
    const Cell cell(*this, static_cast<std::size_t>(term));
    if (cell.text().empty()) cell.invalid("the cell is empty");
    return cell;
  }

 private:
  friend class Cell;

  struct Column {
    std::size_t position;
    Heading heading;
    bool noted_unit = false;
  };

  void read_header();
  [[nodiscard]] bool is_filler() const;
  [[nodiscard]] std::string_view cell_of(const CsvRecords& row, std::size_t term) const;
  DecimalMark decimal_mark();

  std::span<const Term> vocabulary_;
  Notes& notes_;
  CsvRecords records_;
  CsvRecords header_;
  std::vector<std::optional<Column>> columns_;  // by term
  std::optional<DecimalMark> decimal_mark_;     // worked out when a number first needs it
  bool assumed_mark_ = false;
};

}  // namespace hydrant::formats

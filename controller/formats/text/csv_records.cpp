#include "controller/formats/text/csv_records.hpp"

#include <algorithm>

#include "controller/formats/text/read_error.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

constexpr std::size_t max_columns = 16'384;  // the most columns that a spreadsheet can have

}  // namespace

bool CsvRecords::next() {
  if (rest_.empty()) return false;
  line_ = next_line_;
  ++next_line_;
  cells_.clear();
  for (bool is_last = false; !is_last;) {
    if (cells_.size() == max_columns) {
      Line(line_).reject(ErrorKind::too_large, "the row is past the limit of {} columns",
                         max_columns);
    }
    cells_.push_back(read_cell());
    is_last = !rest_.starts_with(separator_);
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  return true;
}

// Reads one cell, and stops before the separator or the end of the line. Text that follows a
// closing quote is kept as part of the cell.
std::string CsvRecords::read_cell() {
  while (rest_.starts_with(' ')) rest_.remove_prefix(1);
  std::string cell = rest_.starts_with('"') ? read_quoted() : "";
  const auto stop =
      std::ranges::find_if(rest_, [this](char c) { return c == separator_ || c == '\n'; });
  cell.append(rest_.begin(), stop);
  rest_ = {stop, rest_.end()};
  const std::string_view trimmed = trim(cell);
  return trimmed.size() == cell.size() ? std::move(cell) : std::string(trimmed);
}

// Reads from an opening quote to its closing quote. Two quotes in a row stand for one.
std::string CsvRecords::read_quoted() {
  std::string cell;
  while (true) {
    const std::size_t closing = rest_.find('"', 1);
    if (closing == std::string_view::npos) {
      Line(next_line_ - 1).malformed("a quote is opened and never closed");
    }
    cell += rest_.substr(1, closing - 1);
    rest_.remove_prefix(closing + 1);
    if (!rest_.starts_with('"')) break;
    cell += '"';
  }
  next_line_ += static_cast<std::size_t>(std::ranges::count(cell, '\n'));
  return cell;
}

}  // namespace hydrant::formats

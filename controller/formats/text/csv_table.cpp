#include "controller/formats/text/csv_table.hpp"

#include <algorithm>

#include "controller/formats/text/names.hpp"

namespace hydrant::formats {
namespace {

constexpr std::string_view separators = ",;\t|";
constexpr std::size_t max_title_lines = 100;
constexpr std::size_t longest_header = 1 << 15;

// How well one line, split at one separator, would serve as the header.
struct HeaderCandidate {
  CsvRecords start;  // a cursor just before the candidate line
  std::size_t line = 0;
  std::size_t known = 0;             // how many fields match a heading in the line
  std::vector<std::string> missing;  // the required fields that match no heading
  std::vector<std::string> others;   // the headings that match no field

  [[nodiscard]] bool is_complete() const { return missing.empty() && known > 0; }
  [[nodiscard]] auto score() const { return std::pair(is_complete(), known); }
};

HeaderCandidate try_as_header(std::string_view text, char separator, std::size_t line,
                              std::span<const FieldSpec> fields) {
  HeaderCandidate candidate{CsvRecords(text, separator, line), line};
  CsvRecords record(text.substr(0, longest_header), separator);
  if (!catch_read_error([&] { return record.next(); })) return candidate;

  std::vector<bool> is_found(fields.size());
  for (const std::string& cell : record.cells()) {
    if (const auto heading = match_heading(cell, fields)) {
      is_found[heading->field] = true;
    } else if (!cell.empty()) {
      candidate.others.push_back(cell);
    }
  }
  for (std::size_t field = 0; field < fields.size(); ++field) {
    if (is_found[field]) {
      ++candidate.known;
    } else if (fields[field].is_required) {
      candidate.missing.emplace_back(fields[field].name);
    }
  }
  return candidate;
}

// Finds the header, which is the first line that has a heading for every required field. Returns a
// cursor just before that line, set to the separator with which the most fields match.
CsvRecords find_header(std::string_view text, std::span<const FieldSpec> fields,
                       std::string_view no_header_message) {
  HeaderCandidate best{CsvRecords(text, ',')};
  for (std::size_t line = 1, tried = 0; !text.empty() && tried < max_title_lines; ++line) {
    const std::string_view from_here = text;
    const std::string_view this_line = take_until(text, "\n");
    const bool is_blank = this_line.find_first_not_of(",;\t| \"") == std::string_view::npos;
    if (is_blank) continue;
    ++tried;
    for (const char separator : separators) {
      HeaderCandidate candidate = try_as_header(from_here, separator, line, fields);
      if (candidate.score() > best.score()) best = std::move(candidate);
    }
    if (best.is_complete()) return best.start;
  }
  if (best.known < 2) whole_file.malformed("{}", no_header_message);
  Line(best.line).invalid("the header has no column {}{}", quote_list(best.missing, fields.size()),
                          best.others.empty() ? "" : "; it has " + quote_list(best.others, 6));
}

// Collects what a table's numbers show about its decimal mark. A number such as "1,5" proves which
// mark is in use, while "1,234" fits both.
class MarkEvidence {
 public:
  explicit MarkEvidence(char separator) : separator_(separator) {}

  void add(std::string_view number) {
    const DecimalMark mark = implied_decimal_mark(number);
    has_point_ = has_point_ || mark == DecimalMark::point;
    has_comma_ = has_comma_ || mark == DecimalMark::comma;
    if (!depends_on_decimal_mark(number)) return;
    ++ambiguous_;
    // Files separated by semicolons usually have a decimal comma, and all others a decimal point.
    const bool is_usual = (number.find(',') != std::string_view::npos) == (separator_ == ';');
    if (is_usual && !number.ends_with('0') && is_digit(number.back())) ++measurements_;
  }

  [[nodiscard]] bool has_proof() const { return has_point_ || has_comma_; }

  // Returns the table's decimal mark. If no number proves which it is, the separator decides. A
  // comma-separated table has a decimal point. Any other table has its separator's usual mark, but
  // only if most of its ambiguous numbers look like measurements (see `measurements_`). That is
  // because a round figure such as "10.000" may well mean ten thousand.
  [[nodiscard]] DecimalMark decide() const {
    if (has_point_ && has_comma_) return DecimalMark::unknown;
    if (has_proof()) return has_point_ ? DecimalMark::point : DecimalMark::comma;
    if (separator_ == ',') return DecimalMark::point;
    constexpr std::size_t fewest_measurements = 6;
    if (measurements_ < fewest_measurements || 2 * measurements_ <= ambiguous_) {
      return DecimalMark::unknown;
    }
    return separator_ == ';' ? DecimalMark::comma : DecimalMark::point;
  }

 private:
  char separator_;
  bool has_point_ = false;
  bool has_comma_ = false;
  std::size_t ambiguous_ = 0;  // numbers that fit both marks, such as "1,234"
  // How many ambiguous numbers look like measurements: their mark is the usual decimal mark for the
  // separator, and they end in a digit other than 0.
  std::size_t measurements_ = 0;
};

}  // namespace

CsvTable::CsvTable(std::string_view text, std::span<const FieldSpec> fields,
                   std::string_view no_header_message, Notes& notes)
    : fields_(fields),
      notes_(notes),
      records_(find_header(text, fields, no_header_message)),
      header_(records_),
      columns_(fields.size()) {
  header_.next();
  records_ = header_;
  read_header();
}

// Assigns each column to its field, and notes the columns that are ignored.
void CsvTable::read_header() {
  const std::vector<std::string>& cells = header_.cells();
  std::vector<std::string> ignored;
  for (std::size_t position = 0; position < cells.size(); ++position) {
    const auto heading = match_heading(cells[position], fields_);
    if (!heading) {
      if (!cells[position].empty()) ignored.push_back(cells[position]);
      continue;
    }
    std::optional<Column>& column = columns_[heading->field];
    if (column && column->heading.rank == heading->rank) {
      line().invalid("two columns give {}: {} and {}", fields_[heading->field].name,
                     quote(cells[column->position]), quote(cells[position]));
    }
    const bool is_better = !column || heading->rank < column->heading.rank;
    if (column) ignored.push_back(cells[is_better ? column->position : position]);
    if (is_better) column = Column{position, *heading};
  }
  if (ignored.empty()) return;
  notes_.push_back(
      fmt::format("ignored {}: {}", count_of(ignored.size(), "column"), quote_list(ignored, 10)));
}

// Returns whether the current row is empty, a repeat of the header, a comment or a row of totals.
bool CsvTable::is_filler() const {
  const std::vector<std::string>& cells = records_.cells();
  if (cells.empty() || cells == header_.cells()) return true;
  if (cells.size() == 1 && cells[0].starts_with('#')) return true;

  // A node or a site may be called "Total". Its row has other names in it too, whereas a row of
  // totals has only the one.
  const std::string first = ascii_lower(*std::ranges::find_if_not(cells, &std::string::empty));
  if (first != "total" && first != "totals") return false;
  std::size_t names = 0;
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    if (fields_[field].type == FieldType::text && !cell_of(records_, field).empty()) ++names;
  }
  return names <= 1;
}

bool CsvTable::next_row() {
  do {
    if (!records_.next()) return false;
  } while (is_filler());
  if (records_.cells().size() > header_.cells().size()) {
    line().invalid("the row has {} cells, but the header has {}: put quotes round a cell with {}",
                   records_.cells().size(), header_.cells().size(),
                   quote(std::string(1, records_.separator())));
  }
  return true;
}

std::string_view CsvTable::cell_of(const CsvRecords& row, std::size_t field) const {
  const std::optional<Column>& column = columns_[field];
  if (!column || column->position >= row.cells().size()) return {};
  return row.cells()[column->position];
}

// Works out the decimal mark from all of the table's numbers, and caches it for later calls.
DecimalMark CsvTable::decimal_mark() {
  if (decimal_mark_) return *decimal_mark_;
  MarkEvidence evidence(records_.separator());
  for (CsvRecords row = header_; row.next();) {
    for (std::size_t field = 0; field < fields_.size(); ++field) {
      if (fields_[field].type != FieldType::text) evidence.add(cell_of(row, field));
    }
  }
  assumed_mark_ = !evidence.has_proof();
  decimal_mark_ = evidence.decide();
  return *decimal_mark_;
}

Line Cell::line() const {
  return table_->line();
}

std::string Cell::where() const {
  const std::string_view heading = table_->cell_of(table_->header_, field_);
  return fmt::format("{}: {}", line().where(), excerpt(heading));
}

std::string_view Cell::text() const {
  return table_->cell_of(table_->records_, field_);
}

std::string Cell::name() const {
  return unwrap(checked_name(text()));
}

DecimalMark Cell::mark() const {
  if (!depends_on_decimal_mark(text())) return DecimalMark::point;
  const DecimalMark mark = table_->decimal_mark();
  const bool is_plain_csv =
      table_->records_.separator() == ',' && text().find(',') == std::string_view::npos;
  if (!is_plain_csv && table_->assumed_mark_) {
    table_->assumed_mark_ = false;
    table_->notes_.push_back(fmt::format("{}: read numbers such as {} with a decimal {}", where(),
                                         quote(text()),
                                         mark == DecimalMark::comma ? "comma" : "point"));
  }
  return mark;
}

double Cell::number(double min, double max) const {
  const double value = unwrap(parse_number(text(), mark()));
  return unwrap(within(value, min, max));
}

Bandwidth Cell::rate() const {
  CsvTable::Column& column = *table_->columns_[field_];
  if (!column.heading.unit && !column.noted_unit && parse_number(text())) {
    column.noted_unit = true;
    table_->notes_.push_back(
        fmt::format("read {} as Mbit/s", quote(table_->cell_of(table_->header_, field_))));
  }
  return unwrap(parse_rate(text(), column.heading.unit.value_or(1), mark()));
}

double Cell::delay_ms() const {
  const double unit = table_->columns_[field_]->heading.unit.value_or(1);
  return unwrap(parse_delay_ms(text(), unit, mark()));
}

}  // namespace hydrant::formats

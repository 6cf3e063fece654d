#include "controller/reports/table.hpp"

#include <algorithm>
#include <clocale>
#include <cwchar>

#include <fmt/core.h>

#include "support/log.hpp"

namespace hydrant {

std::size_t columns_of(std::string_view text) {
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t before = uselocale(utf8);
  std::size_t width = 0;
  while (!text.empty()) {
    std::mbstate_t state{};
    wchar_t character = 0;
    const std::size_t size = std::mbrtowc(&character, text.data(), text.size(), &state);
    const bool is_valid = size > 0 && size <= text.size();
    const int columns = is_valid ? wcwidth(character) : 1;
    width += columns < 0 ? 1 : columns;
    text.remove_prefix(is_valid ? size : 1);
  }
  uselocale(before);
  return width;
}

Table::Table(const std::vector<Column>& columns) : rows_(1) {
  for (const Column& column : columns) {
    aligns_.push_back(column.align);
    rows_.front().push_back(printable(column.heading));
  }
}

void Table::add_row(std::vector<std::string> cells) {
  cells.resize(aligns_.size());
  for (std::string& cell : cells) cell = printable(cell);
  rows_.push_back(std::move(cells));
}

std::string Table::text() const {
  std::vector<std::size_t> widths(aligns_.size());
  for (const std::vector<std::string>& row : rows_) {
    for (std::size_t at = 0; at < row.size(); ++at) {
      widths[at] = std::max(widths[at], columns_of(row[at]));
    }
  }
  std::string text;
  for (const std::vector<std::string>& row : rows_) {
    std::string line;
    for (std::size_t at = 0; at < row.size(); ++at) {
      const std::string padding(widths[at] - columns_of(row[at]), ' ');
      line += (aligns_[at] == Align::left ? row[at] + padding : padding + row[at]) + "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + '\n';
  }
  return text;
}

std::string number_text(double number) {
  std::string text = fmt::format("{:.3f}", number);
  const std::size_t point = text.find('.');
  if (point == std::string::npos) return text;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  const std::size_t first_digit = text.front() == '-' ? 1 : 0;
  for (std::size_t at = point; at > first_digit + 3; at -= 3) text.insert(at - 3, ",");
  return text;
}

}  // namespace hydrant

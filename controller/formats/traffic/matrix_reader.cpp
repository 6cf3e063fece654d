#include "controller/formats/traffic/matrix_reader.hpp"

#include <array>
#include <map>

#include "controller/formats/text/csv_table.hpp"
#include "controller/formats/text/names.hpp"

namespace hydrant {
namespace {

using namespace formats;

enum class MatrixColumn { from, to, rate };

constexpr std::array matrix_fields{
    FieldSpec{"from", "from source src sender origin", FieldType::text, true},
    FieldSpec{"to", "to destination dst dest receiver target", FieldType::text, true},
    FieldSpec{"mbps", "rate traffic demand bandwidth", FieldType::rate, true}};

MatrixFile read_entries(std::string_view bytes, NameIndex& sites) {
  MatrixFile file;
  const std::string text = whole_file.unwrap(decode_text(bytes, file.notes));
  CsvTable table(text, matrix_fields,
                 "cannot tell the format: a matrix is a CSV with a header such as from,to,mbps",
                 file.notes);
  const auto site_in = [&](MatrixColumn column) {
    const Cell cell = table.get(column);
    return SiteId(cell.unwrap(sites.find(cell.text())));
  };
  std::map<std::pair<SiteId, SiteId>, Line> seen;
  while (table.next_row()) {
    const MatrixFile::Entry entry{site_in(MatrixColumn::from), site_in(MatrixColumn::to),
                                  table.get(MatrixColumn::rate).rate()};
    const auto [first, is_new] = seen.try_emplace({entry.from, entry.to}, table.line());
    if (!is_new) table.line().invalid("that pair already has a row, on {}", first->second.where());
    file.entries.push_back(entry);
  }
  if (file.entries.empty()) table.line().invalid("the table has no traffic below its header");
  return file;
}

}  // namespace

Result<MatrixFile> read_matrix(std::string_view bytes, std::vector<std::string_view> sites) {
  NameIndex index("site", std::move(sites));
  return catch_read_error([&] { return read_entries(bytes, index); });
}

}  // namespace hydrant

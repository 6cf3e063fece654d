#include "controller/formats/traffic/traffic_reader.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <tuple>

#include "controller/formats/text/csv_table.hpp"
#include "controller/formats/text/names.hpp"

namespace hydrant {
namespace {

using namespace formats;

enum class TrafficColumn { time, date, site, send, receive };

constexpr std::array traffic_fields{
    FieldSpec{"time", "time timeutc timestamp timestamputc datetime date/time datetimeutc utc ts"},
    FieldSpec{"date", "date dateutc day"}, site_field, send_field, receive_field};

// Collects the times of a table's rows. One date may not show whether the day or the month comes
// first, so the caller adds every row, calls `resolve_date_order`, and only then reads the times.
class Timeline {
 public:
  void add(std::string_view text, const Cell& cell) {
    if (moments_.empty() || text != last_text_) add_moment(text, cell);
    moment_of_row_.push_back(static_cast<std::uint32_t>(moments_.size() - 1));
  }

  // Chooses the order of day and month that fits every row. Throws a ReadError if two orders fit
  // and give different times.
  void resolve_date_order(Notes& notes) {
    order_ = static_cast<std::size_t>(std::ranges::find(fits_, true) - fits_.begin());
    for (const Moment& moment : moments_) {
      for (std::size_t other = order_ + 1; other < fits_.size(); ++other) {
        if (!fits_[other] || moment.by_date_order[other] == moment.by_date_order[order_]) continue;
        moment.line.invalid(
            "the date is ambiguous: it could be {} or {}, and no other row settles whether the day "
            "or the month comes first; write dates as YYYY-MM-DD",
            utc_text(*moment.by_date_order[order_]), utc_text(*moment.by_date_order[other]));
      }
    }
    if (lacks_zone_) notes.emplace_back("read times that have no zone as UTC");
  }

  [[nodiscard]] UtcTime time_of_row(std::size_t row) const {
    return *moments_[moment_of_row_[row]].by_date_order[order_];
  }

 private:
  struct Moment {
    decltype(TimeInterpretations::by_date_order) by_date_order;
    Line line;
  };

  void add_moment(std::string_view text, const Cell& cell) {
    const TimeInterpretations readings = cell.unwrap(parse_time(text));
    for (std::size_t order = 0; order < fits_.size(); ++order) {
      fits_[order] = fits_[order] && readings.by_date_order[order];
    }
    if (std::ranges::count(fits_, true) == 0) {
      cell.invalid("{} has its day and month in another order than the rows above", quote(text));
    }
    lacks_zone_ = lacks_zone_ || !readings.has_zone;
    moments_.push_back({readings.by_date_order, cell.line()});
    last_text_ = text;
  }

  std::deque<Moment> moments_;  // consecutive rows with the same time text share one entry
  std::vector<std::uint32_t> moment_of_row_;
  std::string last_text_;
  std::array<bool, 3> fits_{true, true, true};  // which date orders fit every row so far
  std::size_t order_ = 0;                       // the date order that was chosen
  bool lacks_zone_ = false;
};

// Adds the current row's time. The date and the time of day may be in one column or in two.
void read_time(CsvTable& table, Timeline& timeline) {
  const Cell cell =
      table.get(table.has(TrafficColumn::time) ? TrafficColumn::time : TrafficColumn::date);
  const bool is_split = table.has(TrafficColumn::time) && table.has(TrafficColumn::date);
  if (!is_split || parse_time(cell.text())) {
    timeline.add(cell.text(), cell);
  } else {
    timeline.add(fmt::format("{} {}", table.get(TrafficColumn::date).text(), cell.text()), cell);
  }
}

// Throws a ReadError if a site has two samples for the same time.
void reject_repeats(const std::vector<TrafficSample>& samples, const std::vector<Line>& lines,
                    const Vpn& vpn) {
  const auto key = [&](std::size_t row) {
    return std::tuple(samples[row].time, samples[row].site);
  };
  std::vector<std::size_t> rows(samples.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, key);
  const auto repeat = std::ranges::adjacent_find(rows, {}, key);
  if (repeat == rows.end()) return;
  const TrafficSample& sample = samples[*repeat];
  lines[repeat[1]].invalid("site {} already has a row for {}, on {}",
                           quote(vpn.site(sample.site).name), utc_text(sample.time),
                           lines[*repeat].where());
}

TrafficFile read_samples(std::string_view bytes, const Vpn& vpn) {
  TrafficFile file;
  const std::string text = whole_file.unwrap(decode_text(bytes, file.notes));
  CsvTable table(text, traffic_fields,
                 "cannot tell the format: traffic is a CSV with a header such as "
                 "time,site,send_mbps,receive_mbps",
                 file.notes);
  if (!table.has(TrafficColumn::time) && !table.has(TrafficColumn::date)) {
    table.line().invalid("the header has no column 'time'");
  }

  NameIndex sites("site", names_of(vpn.sites));
  Timeline timeline;
  std::vector<Line> lines;
  while (table.next_row()) {
    read_time(table, timeline);
    const Cell site = table.get(TrafficColumn::site);
    file.samples.push_back({.site = SiteId(site.unwrap(sites.find(site.text()))),
                            .send = table.get(TrafficColumn::send).rate(),
                            .receive = table.get(TrafficColumn::receive).rate()});
    lines.push_back(table.line());
  }
  if (lines.empty()) table.line().invalid("the table has no traffic below its header");

  timeline.resolve_date_order(file.notes);
  for (std::size_t row = 0; row < lines.size(); ++row) {
    file.samples[row].time = timeline.time_of_row(row);
  }
  reject_repeats(file.samples, lines, vpn);
  return file;
}

}  // namespace

Result<TrafficFile> read_traffic(std::string_view bytes, const Vpn& vpn) {
  return catch_read_error([&] { return read_samples(bytes, vpn); });
}

}  // namespace hydrant

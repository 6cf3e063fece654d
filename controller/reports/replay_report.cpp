#include "controller/reports/replay_report.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <nlohmann/json.hpp>

#include "controller/reports/table.hpp"
#include "support/log.hpp"

namespace hydrant {
namespace {

std::optional<double> quotient(double part, double whole) {
  return whole > 0 ? std::optional(part / whole) : std::nullopt;
}

// The figures as they are reported. A ratio is missing if its divisor is zero.
struct Ratios {
  explicit Ratios(const HoseFigures& sums)
      : hose(quotient(sums.hose, sums.traffic)),
        peak(quotient(sums.peak, sums.traffic)),
        over_percent(quotient(100 * sums.over, sums.traffic)),
        resized_percent(
            quotient(100 * static_cast<double>(sums.resizes), static_cast<double>(sums.samples))) {}

  std::optional<double> hose;
  std::optional<double> peak;
  std::optional<double> over_percent;
  std::optional<double> resized_percent;
};

HoseFigures sum_of(const std::vector<HoseFigures>& sites) {
  HoseFigures all;
  for (const HoseFigures& site : sites) all += site;
  return all;
}

std::vector<std::string> figures_row(const std::string& name, const HoseFigures& sums) {
  const auto cell = [](std::optional<double> value, int decimals) {
    return value ? fmt::format("{:.{}f}", *value, decimals) : "-";
  };
  const Ratios ratios(sums);
  return {name,
          cell(ratios.hose, 3),
          cell(ratios.peak, 3),
          cell(ratios.over_percent, 3),
          number_text(static_cast<double>(sums.resizes)),
          cell(ratios.resized_percent, 1)};
}

nlohmann::ordered_json rounded_json(std::optional<double> value) {
  return value ? nlohmann::ordered_json(std::round(*value * 1e4) / 1e4) : nullptr;
}

nlohmann::ordered_json figures_json(const std::string& name, const HoseFigures& sums) {
  const Ratios ratios(sums);
  return {{"name", name},
          {"hose_to_traffic", rounded_json(ratios.hose)},
          {"peak_hose_to_traffic", rounded_json(ratios.peak)},
          {"over_hose_percent", rounded_json(ratios.over_percent)},
          {"resizes", sums.resizes},
          {"resized_percent", rounded_json(ratios.resized_percent)}};
}

}  // namespace

HoseFigures& HoseFigures::operator+=(const HoseFigures& other) {
  samples += other.samples;
  resizes += other.resizes;
  traffic += other.traffic;
  hose += other.hose;
  peak += other.peak;
  over += other.over;
  return *this;
}

std::vector<std::size_t> in_time_order(const std::vector<TrafficSample>& traffic) {
  std::vector<std::size_t> order(traffic.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t row) { return traffic[row].time; });
  return order;
}

std::vector<HoseFigures> figures_of(const Replay& replay) {
  struct HoseTotals {
    HoseFigures sums;
    std::optional<Bandwidth> last_hose;
    double peak = 0;
  };
  const std::vector<std::size_t> order = in_time_order(replay.traffic);
  std::vector<HoseFigures> sites(replay.vpn.sites.size());
  for (const auto direction : {&TrafficSample::send, &TrafficSample::receive}) {
    std::vector<HoseTotals> totals(sites.size());
    for (const std::size_t row : order) {
      HoseTotals& total = totals[replay.traffic[row].site.value()];
      const Bandwidth hose = replay.hoses[row].*direction;
      const double traffic = (replay.traffic[row].*direction).mbps();
      total.sums += {.samples = 1,
                     .resizes = total.last_hose.value_or(hose) == hose ? 0U : 1U,
                     .traffic = traffic,
                     .hose = hose.mbps(),
                     .over = std::max(0.0, traffic - hose.mbps())};
      total.last_hose = hose;
      total.peak = std::max(total.peak, traffic);
    }
    for (std::size_t site = 0; site < sites.size(); ++site) {
      sites[site] += totals[site].sums;
      sites[site].peak += totals[site].peak * static_cast<double>(totals[site].sums.samples);
    }
  }
  return sites;
}

std::string replay_text(const Replay& replay) {
  constexpr auto right = Table::Align::right;
  Table table({{"site"},
               {"hose / traffic", right},
               {"fixed at peak", right},
               {"% over the hose", right},
               {"resizes", right},
               {"% of intervals", right}});
  const std::vector<HoseFigures> sites = figures_of(replay);
  for (std::size_t site = 0; site < sites.size(); ++site) {
    table.add_row(figures_row(replay.vpn.sites[site].name, sites[site]));
  }
  table.add_row(figures_row("all sites", sum_of(sites)));

  const auto [first, last] = std::ranges::minmax(replay.traffic, {}, &TrafficSample::time);
  const auto whole = [](auto number) { return number_text(std::round(number)); };
  return fmt::format(
      "{}: {} intervals, from {} to {}\n\n{}\n"
      "The links held {} Mbit/s on average; fixed peak hoses {}.\n"
      "{} changes were signalled. The network was short of room after {} intervals.\n",
      printable(replay.vpn.name), whole(replay.intervals), utc_text(first.time),
      utc_text(last.time), table.text(), whole(replay.reserved_mbps),
      replay.peak_reserved_mbps ? "would hold " + whole(*replay.peak_reserved_mbps) : "do not fit",
      whole(replay.changes), whole(replay.short_of_room));
}

// There may be very many rows in "hoses", so they are appended as text, without building JSON
// values for them.
std::string replay_json(const Replay& replay) {
  const std::vector<HoseFigures> sites = figures_of(replay);
  nlohmann::ordered_json head = figures_json(replay.vpn.name, sum_of(sites));
  head["intervals"] = replay.intervals;
  head["changes"] = replay.changes;
  head["short_of_room"] = replay.short_of_room;
  head["reserved_mbps"] = rounded_json(replay.reserved_mbps);
  head["peak_reserved_mbps"] = rounded_json(replay.peak_reserved_mbps);
  std::vector<std::string> names;
  for (const Site& site : replay.vpn.sites) {
    head["sites"].push_back(figures_json(site.name, sites[names.size()]));
    names.push_back(nlohmann::ordered_json(site.name).dump());
  }

  std::string text = head.dump(2);
  // Remove the closing brace, so that "hoses" can be appended to the object.
  text.resize(text.rfind('\n'));
  text += ",\n  \"hoses\": [";
  for (const TrafficSample& hose : replay.hoses) {
    text += &hose == replay.hoses.data() ? "\n" : ",\n";
    text += fmt::format(R"(    {{"time": "{}", "site": {}, "send_mbps": {}, "receive_mbps": {}}})",
                        utc_text(hose.time), names[hose.site.value()], mbps_text(hose.send),
                        mbps_text(hose.receive));
  }
  return text + "\n  ]\n}\n";
}

}  // namespace hydrant

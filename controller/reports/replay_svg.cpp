// Plots a replay: the traffic and the hoses of each of the busiest sites, in both directions.
#include <algorithm>
#include <cmath>

#include "controller/reports/replay_report.hpp"
#include "controller/reports/svg.hpp"
#include "controller/reports/table.hpp"

namespace hydrant {
namespace {

constexpr std::size_t most_plotted = 24;
constexpr Point panel_size{560, 110};
constexpr Point panel_pitch{640, 160};
constexpr Point first_panel{80, 100};

constexpr std::string_view replay_styles =
    "text{font-size:12px;fill:#333}.title{font-size:16px;font-weight:bold}"
    ".end{text-anchor:end}.axis{stroke:#999}.traffic{stroke:#7a8794}.hose{stroke:#0b6bcb}"
    ".peak{stroke:#c2410c;stroke-dasharray:5 4}";

using TrafficDirection = Bandwidth TrafficSample::*;

// The plot of one direction of one site. `rows` are the indices of the site's samples in time
// order, and there must be at least one.
class Panel {
 public:
  Panel(const Replay& replay, const std::vector<std::size_t>& rows, TrafficDirection direction,
        Point corner)
      : replay_(replay), rows_(rows), direction_(direction), corner_(corner) {
    for (const std::size_t row : rows) {
      peak_ = std::max(peak_, replay.traffic[row].*direction);
      top_ = std::max({top_, peak_, replay.hoses[row].*direction});
    }
  }

  void draw(Svg& svg, const std::string& title) const {
    const double right = corner_.x + panel_size.x;
    const double bottom = corner_.y + panel_size.y;
    svg.text({corner_.x, corner_.y - 8}, "", title);
    svg.polyline({corner_, {corner_.x, bottom}, {right, bottom}}, "axis", 1);
    svg.text({corner_.x - 6, corner_.y + 8}, "end", number_text(std::ceil(top_.mbps())));
    svg.text({corner_.x - 6, bottom}, "end", "0");
    svg.text({corner_.x, bottom + 15}, "", utc_text(time_of(rows_.front())));
    svg.text({right, bottom + 15}, "end", utc_text(time_of(rows_.back())));
    svg.line({corner_.x, y_of(peak_)}, {right, y_of(peak_)}, "peak", 1);
    svg.polyline(curve_of(replay_.traffic), "traffic", 1);
    svg.polyline(curve_of(replay_.hoses), "hose", 1.2);
  }

 private:
  [[nodiscard]] UtcTime time_of(std::size_t row) const { return replay_.traffic[row].time; }
  [[nodiscard]] double y_of(Bandwidth rate) const {
    return corner_.y + panel_size.y * (1 - rate.mbps() / top_.mbps());
  }

  // Returns a step curve. Where samples share a column of pixels, it shows the highest, so that no
  // spike is lost.
  [[nodiscard]] std::vector<Point> curve_of(const std::vector<TrafficSample>& samples) const {
    const UtcTime start = time_of(rows_.front());
    const double span = std::max(1.0, static_cast<double>((time_of(rows_.back()) - start).count()));
    std::vector<Point> points;
    for (const std::size_t row : rows_) {
      const double share = static_cast<double>((time_of(row) - start).count()) / span;
      const Point point{corner_.x + std::floor(share * panel_size.x),
                        y_of(samples[row].*direction_)};
      if (!points.empty() && points.back().x == point.x) {
        points.back().y = std::min(points.back().y, point.y);
        continue;
      }
      if (!points.empty()) points.push_back({point.x, points.back().y});
      points.push_back(point);
    }
    return points;
  }

  const Replay& replay_;
  const std::vector<std::size_t>& rows_;
  TrafficDirection direction_;
  Point corner_;
  Bandwidth peak_;
  Bandwidth top_ = 1_mbps;  // the rate at the top of the y axis
};

void draw_replay_legend(Svg& svg) {
  double x = first_panel.x;
  for (const auto& [style, meaning] :
       {std::pair{"traffic", "traffic, Mbit/s"}, {"hose", "hose"}, {"peak", "fixed peak hose"}}) {
    svg.line({x, 56}, {x + 28, 56}, style, 2);
    svg.text({x + 34, 60}, "", meaning);
    x += 160;
  }
}

}  // namespace

std::string replay_svg(const Replay& replay) {
  std::vector<std::vector<std::size_t>> rows(replay.vpn.sites.size());
  for (const std::size_t row : in_time_order(replay.traffic)) {
    rows[replay.traffic[row].site.value()].push_back(row);
  }
  std::vector<SiteId> sites;
  for (const SiteId site : replay.vpn.site_ids()) {
    if (!rows[site.value()].empty()) sites.push_back(site);
  }
  const std::vector<HoseFigures> figures = figures_of(replay);
  std::ranges::stable_sort(sites, {}, [&](SiteId site) { return -figures[site.value()].traffic; });
  std::string title = replay.vpn.name + ": hoses and their traffic";
  if (sites.size() > most_plotted) {
    title += fmt::format(", at the {} busiest of {} sites", most_plotted, sites.size());
    sites.resize(most_plotted);
  }

  Svg svg({40 + 2 * panel_pitch.x, 80 + panel_pitch.y * static_cast<double>(sites.size())}, title,
          replay_styles);
  svg.text({first_panel.x, 32}, "title", title);
  draw_replay_legend(svg);
  Point corner = first_panel;
  for (const SiteId site : sites) {
    const std::string& name = replay.vpn.site(site).name;
    Panel(replay, rows[site.value()], &TrafficSample::send, corner).draw(svg, name + " sends");
    Panel(replay, rows[site.value()], &TrafficSample::receive, {corner.x + panel_pitch.x, corner.y})
        .draw(svg, name + " receives");
    corner.y += panel_pitch.y;
  }
  return svg.document();
}

}  // namespace hydrant

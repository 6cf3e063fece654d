#include "controller/reports/svg.hpp"

#include <cmath>

#include <fmt/core.h>

#include "support/log.hpp"

namespace hydrant {
namespace {

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : printable(text)) {
    if (c == '<') {
      safe += "&lt;";
    } else if (c == '>') {
      safe += "&gt;";
    } else if (c == '&') {
      safe += "&amp;";
    } else {
      safe += c;
    }
    // XML does not allow U+FFFE or U+FFFF, so they become U+FFFD, the replacement character.
    if (safe.ends_with("\xef\xbf\xbe") || safe.ends_with("\xef\xbf\xbf")) safe.back() = '\xbd';
  }
  return safe;
}

}  // namespace

Svg::Svg(Point size, std::string_view title, std::string_view style_sheet)
    : elements_(
          fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
                      R"(viewBox="0 0 {0:.0f} {1:.0f}" font-family="sans-serif">)"
                      "\n<title>{2}</title>\n<style>{3}</style>\n"
                      R"(<rect width="100%" height="100%" fill="white"/>)"
                      "\n",
                      size.x, size.y, escaped(title), style_sheet)) {}

void Svg::line(Point from, Point to, std::string_view style, double width, double bend,
               std::string_view tooltip) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  std::string control = "L";
  if (bend != 0 && length > 0) {
    control =
        fmt::format("Q{:.1f} {:.1f} ", (from.x + to.x) / 2 + 2 * bend * (from.y - to.y) / length,
                    (from.y + to.y) / 2 + 2 * bend * (to.x - from.x) / length);
  }
  elements_ += fmt::format(
      R"(<path class="{}" fill="none" stroke-width="{:.2f}" d="M{:.1f} {:.1f}{}{:.1f} {:.1f}")",
      style, width, from.x, from.y, control, to.x, to.y);
  close("path", tooltip);
}

void Svg::polyline(const std::vector<Point>& points, std::string_view style, double width) {
  elements_ += fmt::format(R"(<polyline class="{}" fill="none" stroke-width="{:.2f}" points=")",
                           style, width);
  for (const Point point : points) elements_ += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  elements_ += "\"/>\n";
}

void Svg::circle(Point centre, double radius, std::string_view style, std::string_view tooltip) {
  elements_ += fmt::format(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="{:.1f}")", style,
                           centre.x, centre.y, radius);
  close("circle", tooltip);
}

void Svg::text(Point baseline, std::string_view style, std::string_view text) {
  elements_ += fmt::format(R"(<text class="{}" x="{:.1f}" y="{:.1f}">{}</text>)", style, baseline.x,
                           baseline.y, escaped(text));
  elements_ += '\n';
}

void Svg::close(std::string_view element, std::string_view tooltip) {
  elements_ += tooltip.empty()
                   ? "/>\n"
                   : fmt::format("><title>{}</title></{}>\n", escaped(tooltip), element);
}

}  // namespace hydrant

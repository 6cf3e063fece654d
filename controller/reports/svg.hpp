// Writes SVG pictures.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hydrant {

struct Point {
  double x = 0;
  double y = 0;
};

// Builds an SVG document one element at a time. Each `style` is a class of the style sheet. Text
// and tooltips are escaped, so they may be anything that a user typed.
class Svg {
 public:
  Svg(Point size, std::string_view title, std::string_view style_sheet);

  // Draws a straight line. If `bend` is not zero, it draws a curve whose middle is that far to one
  // side of the line.
  void line(Point from, Point to, std::string_view style, double width, double bend = 0,
            std::string_view tooltip = {});
  void polyline(const std::vector<Point>& points, std::string_view style, double width);
  void circle(Point centre, double radius, std::string_view style, std::string_view tooltip = {});
  void text(Point baseline, std::string_view style, std::string_view text);

  [[nodiscard]] std::string document() const { return elements_ + "</svg>\n"; }

 private:
  // Ends the element whose start tag is still open. A tooltip becomes the element's <title> child.
  void close(std::string_view element, std::string_view tooltip);

  std::string elements_;
};

}  // namespace hydrant

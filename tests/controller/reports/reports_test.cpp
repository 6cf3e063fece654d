// Tests of the reports' tables, numbers and pictures. The tests of the command line check the JSON.
#include <cmath>

#include <gtest/gtest.h>

#include "controller/reports/node_positions.hpp"
#include "controller/reports/svg.hpp"
#include "controller/reports/table.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {
namespace {

double distance(Point a, Point b) {
  return std::hypot(a.x - b.x, a.y - b.y);
}

TEST(Table, AlignsByTheColumnsThatTextTakes) {
  Table table({{"site"}, {"Mbit/s", Table::Align::right}, {"note"}});
  table.add_row({"東京", "5"});
  table.add_row({"Zu\u0308rich", "1,200", "a\nb"});
  EXPECT_EQ(table.text(),
            "site    Mbit/s  note\n"
            "東京         5\n"
            "Zu\u0308rich   1,200  a\\x0ab\n");
}

TEST(Table, NumbersHaveThousandsSetApartAndNoIdleZeros) {
  EXPECT_EQ(number_text(0), "0");
  EXPECT_EQ(number_text(0.064), "0.064");
  EXPECT_EQ(number_text(100), "100");
  EXPECT_EQ(number_text(-100000.5), "-100,000.5");
  EXPECT_EQ(number_text(13'000'000), "13,000,000");
}

TEST(Svg, TextStaysText) {
  Svg svg({10, 10}, "a&b", "");
  svg.text({0, 0}, "note", "<script>\x01\uffff");
  EXPECT_NE(svg.document().find("<title>a&amp;b</title>"), std::string::npos);
  EXPECT_NE(svg.document().find(">&lt;script&gt;\\x01\ufffd</text>"), std::string::npos);
}

TEST(NodePositions, WithoutCoordinatesALineIsDrawnStraight) {
  const std::vector<Point> points =
      node_positions(make_topology({{"A", "B"}, {"B", "C"}, {"C", "D"}}));
  EXPECT_NEAR(distance(points[0], points[1]), 1, 0.1);
  EXPECT_NEAR(distance(points[0], points[3]), 3, 0.2);
}

TEST(NodePositions, APacificNetworkStaysWholeAndAnUnlocatedNodeIsBesideItsNeighbour) {
  const Topology plain =
      make_topology({{"Tokyo", "Hawaii"}, {"Hawaii", "Seattle"}, {"Seattle", "X"}});
  std::vector<Node> nodes = plain.nodes();
  nodes[0].coordinates = {36, 140};
  nodes[1].coordinates = {21, -158};
  nodes[2].coordinates = {48, -122};
  const std::vector<Point> points = node_positions({"pacific", nodes, plain.links()});
  EXPECT_LT(points[0].x, points[1].x);
  EXPECT_LT(points[1].x, points[2].x);
  EXPECT_LT(points[2].y, points[1].y);
  EXPECT_LT(distance(points[2], points[3]), distance(points[2], points[1]) / 5);
}

}  // namespace
}  // namespace hydrant::test

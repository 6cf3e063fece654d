#include "controller/model/bandwidth.hpp"

#include <cmath>

#include <gtest/gtest.h>

#include "tests/fixtures/topology_builder.hpp"

namespace hydrant {
namespace {

TEST(Bandwidth, RoundsToTheNearestKilobit) {
  EXPECT_EQ(Bandwidth::from_mbps(0.001).value(), 1_kbps);
  EXPECT_EQ(Bandwidth::from_mbps(0.0004).value(), 0_kbps);
  EXPECT_EQ(Bandwidth::from_mbps(400'000.0016).value(), 400'000'002_kbps);
}

TEST(Bandwidth, RefusesWhatIsNoRate) {
  EXPECT_EQ(Bandwidth::from_mbps(-1).error().kind, ErrorKind::invalid);
  EXPECT_EQ(Bandwidth::from_mbps(std::nan("")).error().kind, ErrorKind::invalid);
  EXPECT_EQ(Bandwidth::from_mbps(std::pow(2, 63)).error().kind, ErrorKind::too_large);
}

TEST(Bandwidth, PrintsExactly) {
  EXPECT_EQ(mbps_text(0_kbps), "0");
  EXPECT_EQ(mbps_text(64_kbps), "0.064");
  EXPECT_EQ(mbps_text(2500_kbps), "2.5");
  EXPECT_EQ(mbps_text(400'000_mbps), "400000");
  EXPECT_EQ(mbps_text(1_kbps - 3_kbps), "-0.002");
}

}  // namespace
}  // namespace hydrant

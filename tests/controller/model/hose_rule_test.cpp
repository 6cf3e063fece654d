// Tests of the hose rule on cases that are worked by hand. The tests in tests/controller/planner
// check the rule against its definition on random plans.
#include "controller/model/hose_rule.hpp"

#include <array>

#include <gtest/gtest.h>

#include "controller/model/routes.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {
namespace {

// The VPN has two senders at A and one receiver at C. A is linked to C directly, and through B.
class HoseRule : public testing::Test {
 protected:
  [[nodiscard]] Layout layout(Model model, double p, double q,
                              const std::vector<LaneId>& lanes) const {
    Layout made{make_vpn(topology, model, {{"p", "A", p, 0}, {"q", "A", q, 0}, {"c", "C", 0, 50}})};
    const SiteId c(2);
    if (model == Model::hose_specific || model == Model::pipe) {
      made.plan.trees = {{{SiteId(0)}, {c}, lanes}, {{SiteId(1)}, {c}, lanes}};
    } else {
      made.plan.trees = {{{SiteId(0), SiteId(1)}, {c}, lanes}};
    }
    return made;
  }

  [[nodiscard]] Reservations together(const Layout& a, const Layout& b) const {
    return reservations_together(topology, std::array{&a, &b});
  }

  const Topology topology = make_topology({{"A", "C", 1000, 3}, {"A", "B"}, {"B", "C"}});
  const LaneId ac = lane_between(topology, "A", "C");
  const LaneId ab = lane_between(topology, "A", "B");
  const LaneId bc = lane_between(topology, "B", "C");
};

TEST_F(HoseRule, SendersInOneGroupAreCappedByTheReceiverTogether) {
  const auto held_as = [&](Model model) {
    const Layout made = layout(model, 40, 70, {ac});
    return reservations_of(topology, made.vpn, made.plan.trees).at(0).rate;
  };
  EXPECT_EQ(held_as(Model::vpn_specific), 50_mbps);
  EXPECT_EQ(held_as(Model::sink_tree), 50_mbps);
  EXPECT_EQ(held_as(Model::hose_specific), 90_mbps);
  EXPECT_EQ(held_as(Model::pipe), 90_mbps);
}

TEST_F(HoseRule, DuringAChangeEachHoseCountsOnceAtItsLargerSize) {
  for (const Model model : all_models) {
    EXPECT_EQ(together(layout(model, 10, 20, {ac}), layout(model, 15, 5, {ac})),
              (Reservations{{ac, 35_mbps}}));
    EXPECT_EQ(together(layout(model, 10, 20, {ac}), layout(model, 15, 5, {ab, bc})),
              (Reservations{{ac, 30_mbps}, {ab, 20_mbps}, {bc, 20_mbps}}));
  }
}

TEST_F(HoseRule, DifferentModelsShareNothing) {
  EXPECT_EQ(together(layout(Model::pipe, 10, 20, {ac}), layout(Model::sink_tree, 10, 20, {ac})),
            (Reservations{{ac, 60_mbps}}));
}

TEST_F(HoseRule, CostIsLinkCostTimesMegabits) {
  EXPECT_EQ(cost_of(topology, {{ac, 10_mbps}, {ab, 500_kbps}}), 30.5);
}

TEST_F(HoseRule, RoutesUnfoldInOrderWhateverTheOrderOfTheLanes) {
  const Layout made = layout(Model::vpn_specific, 10, 0, {bc, ab});
  std::vector<std::vector<LaneId>> routes;
  for_each_route(topology, made.vpn, made.plan.trees,
                 [&](SiteId, SiteId, std::span<const LaneId> route) {
                   routes.emplace_back(route.begin(), route.end());
                 });
  EXPECT_EQ(routes, (std::vector<std::vector<LaneId>>{{ab, bc}}));
}

}  // namespace
}  // namespace hydrant::test

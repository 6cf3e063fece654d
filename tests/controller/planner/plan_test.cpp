// Plans and refusals on networks small enough to work by hand.
#include <gtest/gtest.h>

#include "controller/planner/planner.hpp"
#include "tests/controller/planner/cases.hpp"
#include "tests/controller/planner/oracle.hpp"

namespace hydrant::test {
namespace {

constexpr SiteRole spoke = SiteRole::spoke;

Topology edited(const Topology& topology, void (*edit)(Link&)) {
  std::vector<Link> links = topology.links();
  std::ranges::for_each(links, edit);
  return {topology.name(), topology.nodes(), std::move(links)};
}

Outcome plan_on(const Topology& topology, const Vpn& vpn,
                Objective objective = Objective::balance) {
  Outcome plan = Planner(topology).plan(vpn, FreeCapacity(topology), objective);
  EXPECT_EQ(plan ? fault_in(topology, {vpn, *plan}) : "", "");
  return plan;
}

std::string held_for(const Topology& topology, const Vpn& vpn) {
  const Outcome plan = plan_on(topology, vpn);
  return plan ? held_by(topology, *plan) : plan.error().reason;
}

Refusal refusal_of(const Topology& topology, const Vpn& vpn) {
  const Outcome plan = plan_on(topology, vpn);
  return plan ? Refusal{.reason = "it was admitted"} : plan.error();
}

Vpn one_way(const Topology& topology, double mbps, Model model = Model::vpn_specific) {
  return make_vpn(topology, model, {{"a", "A", mbps, 0}, {"b", "B", 0, mbps}});
}

TEST(Plan, EachModelSharesMoreThanPipesDo) {
  const Topology star = make_topology({{"A", "X"}, {"B", "X"}, {"C", "X"}});
  const auto held_as = [&](Model model) {
    return held_for(
        star, make_vpn(star, model, {{"a", "A", 10, 10}, {"b", "B", 10, 10}, {"c", "C", 10, 10}}));
  };
  EXPECT_EQ(held_as(Model::vpn_specific), "A>X 10, X>A 10, B>X 10, X>B 10, C>X 10, X>C 10");
  EXPECT_EQ(held_as(Model::hose_specific), "A>X 10, X>A 20, B>X 10, X>B 20, C>X 10, X>C 20");
  EXPECT_EQ(held_as(Model::sink_tree), "A>X 20, X>A 10, B>X 20, X>B 10, C>X 20, X>C 10");
  EXPECT_EQ(held_as(Model::pipe), "A>X 20, X>A 20, B>X 20, X>B 20, C>X 20, X>C 20");
}

TEST(Plan, SpokesReserveNothingForEachOther) {
  const Topology line = make_topology({{"A", "B"}, {"B", "C"}});
  const Vpn vpn =
      make_vpn(line, Model::vpn_specific,
               {{"hq", "A", 5, 8}, {"b", "B", 100, 100, spoke}, {"c", "C", 100, 100, spoke}});
  EXPECT_EQ(held_for(line, vpn), "A>B 5, B>A 8, B>C 5, C>B 8");
}

TEST(Plan, SitesOnOnePeNeedNoLink) {
  const Topology topology = make_topology({{"A", "B", 0}});
  for (const Model model : all_models) {
    const Plan plan =
        plan_on(topology, make_vpn(topology, model, {{"a", "A", 9, 9}, {"b", "A", 9, 9}})).value();
    EXPECT_TRUE(plan.trees.empty() && plan.reservations.empty() && plan.optimal);
  }
}

TEST(Plan, ALinkFillsToTheLastKilobit) {
  const Topology topology = make_topology({{"A", "B", 400'000}});
  EXPECT_TRUE(plan_on(topology, one_way(topology, 400'000)));
  EXPECT_FALSE(plan_on(topology, one_way(topology, 400'000.001)));
}

TEST(Plan, OfTwoFreeRoutesTheShorterIsTaken) {
  const Topology topology =
      make_topology({{"A", "X", 10, 0}, {"X", "B", 10, 0}, {"A", "B", 10, 0}});
  EXPECT_EQ(held_for(topology, one_way(topology, 5)), "A>B 5");
}

TEST(Plan, BalanceLeavesAFullLinkWhereCostDoesNot) {
  const Topology topology = make_topology({{"A", "B"}, {"A", "X"}, {"X", "B"}});
  FreeCapacity free(topology);
  free.take({{lane_between(topology, "A", "B"), 900_mbps}});
  const Planner planner(topology);
  const Vpn vpn = one_way(topology, 50);
  EXPECT_EQ(held_by(topology, planner.plan(vpn, free, Objective::cost).value()), "A>B 50");
  const Plan balanced = planner.plan(vpn, free, Objective::balance).value();
  EXPECT_EQ(held_by(topology, balanced), "A>X 50, X>B 50");
  EXPECT_FALSE(balanced.optimal);
}

TEST(Plan, ExcludedLinksNodesAndGroupsAreAvoidedAndUnknownOnesIgnored) {
  const Topology topology = edited(make_topology({{"A", "B"},
                                                  {"A", "X"},
                                                  {"X", "B"},
                                                  {"A", "Y", 99, 2},
                                                  {"Y", "B"},
                                                  {"A", "Z", 99, 3},
                                                  {"Z", "B"}}),
                                   [](Link& link) { link.forward.groups = {link.name}; });
  Vpn vpn = one_way(topology, 5);
  vpn.constraints = {.exclude_links = {"A-B", "gone"},
                     .exclude_nodes = {"X", "gone"},
                     .exclude_groups = {"Y-B", "gone"}};
  EXPECT_EQ(held_for(topology, vpn), "A>Z 5, Z>B 5");
}

TEST(VpnGraph, TwoSitesOnOnePeTakeTwoParallelLinks) {
  const Topology topology = make_topology({{"A", "B", 100}, {"A", "B", 100}});
  for (const Model model : {Model::vpn_specific, Model::hose_specific, Model::pipe}) {
    const Vpn vpn =
        make_vpn(topology, model, {{"a1", "A", 80, 0}, {"a2", "A", 80, 0}, {"b", "B", 0, 160}});
    EXPECT_EQ(held_for(topology, vpn), "A>B 80, A>B 80") << name_of(model);
  }
}

TEST(VpnGraph, ATriangleWhereOnlyDirectLinksAreFastEnough) {
  const Topology topology =
      make_topology({{"A", "B", 99, 1, 10}, {"B", "C", 99, 1, 10}, {"C", "A", 99, 1, 10}});
  Vpn vpn = make_vpn(topology, Model::vpn_specific,
                     {{"a", "A", 7, 7}, {"b", "B", 7, 7}, {"c", "C", 7, 7}});
  vpn.constraints.max_delay_ms = 10;
  EXPECT_EQ(held_for(topology, vpn), "A>B 7, B>A 7, B>C 7, C>B 7, C>A 7, A>C 7");
}

TEST(VpnGraph, ARingWithCapacityOneWayOnly) {
  const Topology ring = edited(make_topology({{"A", "B"}, {"B", "C"}, {"C", "A"}}),
                               [](Link& link) { link.reverse.capacity = {}; });
  const Vpn vpn =
      make_vpn(ring, Model::vpn_specific, {{"a", "A", 7, 7}, {"b", "B", 7, 7}, {"c", "C", 7, 7}});
  EXPECT_EQ(held_for(ring, vpn), "A>B 14, B>C 14, C>A 14");
}

TEST(VpnGraph, EachDirectionTakesTheRouteThatIsCheapThatWay) {
  const Topology ring = edited(make_topology({{"A", "B"}, {"B", "C"}, {"C", "A"}}),
                               [](Link& link) { link.reverse.cost = 50; });
  const Vpn vpn = make_vpn(ring, Model::vpn_specific, {{"a", "A", 7, 7}, {"b", "B", 7, 7}});
  EXPECT_EQ(held_for(ring, vpn), "A>B 7, B>C 7, C>A 7");
}

TEST(Bundle, EachVpnFitsOnOneComponent) {
  const Topology topology = make_topology({{.a = "A", .b = "B", .mbps = 100, .components = 2}});
  FreeCapacity free(topology);
  std::vector<std::string> outcomes;
  for (const double mbps : {150, 70, 70, 50, 30}) {
    const Outcome plan = Planner(topology).plan(one_way(topology, mbps), free);
    outcomes.push_back(plan ? held_by(topology, *plan) : "refused");
    if (plan) free.take(plan->reservations);
  }
  EXPECT_EQ(outcomes,
            (std::vector<std::string>{"refused", "A>B/1 70", "A>B/2 70", "refused", "A>B/1 30"}));
}

TEST(Bundle, SeparateGroupsSpreadOverComponentsAndAWholeVpnDoesNot) {
  const Topology topology = make_topology({{.a = "A", .b = "B", .mbps = 100, .components = 2}});
  const auto vpn_as = [&](Model model) {
    return make_vpn(topology, model,
                    {{"p", "A", 30, 0},
                     {"q", "A", 30, 0},
                     {"r", "A", 70, 0},
                     {"s", "A", 70, 0},
                     {"b", "B", 0, 200}});
  };
  EXPECT_EQ(held_for(topology, vpn_as(Model::hose_specific)), "A>B/1 100, A>B/2 100");
  EXPECT_EQ(held_for(topology, vpn_as(Model::pipe)), "A>B/1 100, A>B/2 100");
  EXPECT_TRUE(refusal_of(topology, vpn_as(Model::vpn_specific)).proved);
}

TEST(Refusal, NamesTheBottleneckTheProofAndTheShareThatFits) {
  const Topology topology = make_topology({{"A", "X"}, {"X", "B", 120}});
  const Refusal refusal = refusal_of(topology, one_way(topology, 300));
  EXPECT_EQ(
      refusal.reason,
      "link X-B has 120 Mbit/s free toward B; acme needs 300. No plan exists: site a may send "
      "300 Mbit/s to b, and no route has more than 120. 40% of each hose would fit");
  ASSERT_EQ(refusal.bottlenecks.size(), 1);
  EXPECT_EQ(refusal.bottlenecks[0].needed, 300_mbps);
  EXPECT_EQ(refusal.bottlenecks[0].free, 120_mbps);
  EXPECT_TRUE(refusal.proved);
  EXPECT_EQ(refusal.fitting_share, 0.4);
}

TEST(Refusal, ACutInTheMiddleOfTheNetworkIsAProof) {
  const Topology topology = make_topology(
      {{"A", "B"}, {"B", "C"}, {"A", "D", 100}, {"C", "F", 100}, {"D", "E"}, {"E", "F"}});
  const Refusal refusal = refusal_of(topology, make_vpn(topology, Model::vpn_specific,
                                                        {{"a", "A", 80, 80},
                                                         {"b", "B", 80, 80},
                                                         {"c", "C", 80, 80},
                                                         {"d", "D", 80, 80},
                                                         {"e", "E", 80, 80},
                                                         {"f", "F", 80, 80}}));
  EXPECT_TRUE(refusal.proved);
  EXPECT_NE(refusal.reason.find("240 Mbit/s must get from sites"), std::string::npos)
      << refusal.reason;
}

TEST(Refusal, WithoutACutItSaysOnlyThatNoneWasFound) {
  const Topology topology = make_topology({{"A", "B", 100}, {"A", "B", 100}});
  const Refusal refusal = refusal_of(
      topology,
      make_vpn(topology, Model::hose_specific,
               {{"p", "A", 60, 0}, {"q", "A", 60, 0}, {"r", "A", 60, 0}, {"b", "B", 0, 200}}));
  EXPECT_FALSE(refusal.proved);
  EXPECT_NE(refusal.reason.find("No plan was found"), std::string::npos) << refusal.reason;
  EXPECT_EQ(refusal.fitting_share, 0.833);
}

TEST(Refusal, NamesTheSiteThatIsOutOfReach) {
  const Topology topology = make_topology({{"I", "J"}, {"A", "B"}});
  for (const Model model : all_models) {
    const Refusal refusal = refusal_of(
        topology,
        make_vpn(topology, model, {{"isle", "I", 1, 1}, {"a", "A", 1, 1}, {"b", "B", 1, 1}}));
    EXPECT_EQ(refusal.reason,
              "site isle is out of reach: no working route leads from a at A to isle at I");
    EXPECT_EQ(refusal.sites, std::vector<std::string>{"isle"});
    EXPECT_TRUE(refusal.obstacle == Obstacle::reach && refusal.proved);
  }
}

TEST(Refusal, NamesTheConstraintThatCannotBeMet) {
  const Topology topology = make_topology({{"A", "B", 100, 1, 12.5}});
  Vpn vpn = one_way(topology, 5);
  vpn.constraints = {.max_delay_ms = 12};
  EXPECT_EQ(refusal_of(topology, vpn).reason,
            "site b is too far: the fastest route from a at A to b at B takes 12.5 ms, and "
            "max_delay_ms is 12");
  vpn.constraints = {.exclude_links = {"A-B"}};
  EXPECT_EQ(refusal_of(topology, vpn).reason,
            "site b is out of reach: every route from a at A to b at B is barred by exclude_links");
}

TEST(Compare, PricesEveryModelAndSaysWhichFit) {
  const Topology star = make_topology({{"A", "X", 10}, {"B", "X", 10}, {"C", "X", 10}});
  const Vpn vpn =
      make_vpn(star, Model::pipe, {{"a", "A", 10, 10}, {"b", "B", 10, 10}, {"c", "C", 10, 10}});
  std::string summary;
  for (const ModelCost& each : Planner(star).compare(vpn, FreeCapacity(star))) {
    summary += fmt::format("{} {} {}; ", name_of(each.model), each.cost, each.fits);
  }
  EXPECT_EQ(summary,
            "vpn-specific 60 true; hose-specific 90 false; sink-tree 90 false; pipe 120 false; ");
}

}  // namespace
}  // namespace hydrant::test

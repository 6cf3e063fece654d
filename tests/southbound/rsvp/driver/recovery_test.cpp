// Tests of recovery when links, routers and agents fail, and when packets are lost.
#include <algorithm>
#include <set>

#include "tests/southbound/rsvp/driver/bench.hpp"

namespace hydrant::test {
namespace {

// A ring, with a second link beside A-B and a PE at the end of a spur.
const std::vector<LinkSpec> ring{{"A", "B"},          {"A", "B", 1000, 2}, {"B", "C"}, {"C", "D"},
                                 {"D", "E", 1000, 3}, {"E", "A", 1000, 3}, {"C", "F"}};

const std::vector<SiteSpec> offices{
    {"a", "A", 40, 10}, {"d", "D", 20, 50}, {"f", "F", 5, 15}, {"f2", "F", 6, 7}};

class Recovery : public testing::TestWithParam<Model> {
 protected:
  void SetUp() override {
    bench.want(1, planned);
    bench.settle();
    ASSERT_TRUE(bench.is_real());
    whole = bench.network().summary();
  }

  void remove_and_expect_nothing() {
    bench.remove(1);
    bench.settle();
    EXPECT_TRUE(bench.is_empty());
  }

  [[nodiscard]] std::optional<Fault> fault() const { return bench.report(1).value().fault; }

  Bench bench{ring, {.agents = 2}};
  Layout planned = bench.layout(GetParam(), offices);
  Layout detour = bench.layout(GetParam(), offices, {"B-C"});
  router::Summary whole;
};

INSTANTIATE_TEST_SUITE_P(EveryModel, Recovery, testing::ValuesIn(all_models), model_name);

TEST_P(Recovery, DeadLinkIsReportedAndPlannedAround) {
  bench.lane_states.clear();
  bench.set_link("B-C", false);
  bench.settle();
  const LaneId out = lane_between(bench.topology(), "B", "C");
  const LaneId back = lane_between(bench.topology(), "C", "B");
  EXPECT_EQ(std::set({bench.lane_states.at(0).lane, bench.lane_states.at(1).lane}),
            std::set({out, back}));
  EXPECT_TRUE(fault().value().lane == out || fault()->lane == back);
  // The branches that avoid the dead link still work.
  EXPECT_TRUE(bench.carries(
      1, bench.layout({"", GetParam(), {planned.vpn.sites[1], planned.vpn.sites[2]}}), true));

  bench.want(1, detour);
  bench.settle();
  EXPECT_TRUE(bench.is_real());
  remove_and_expect_nothing();
}

TEST(Repair, SubLspsThatStillWorkKeepTheirLabels) {
  for (const Model model : {Model::vpn_specific, Model::hose_specific}) {
    Bench bench{ring};
    const auto labels_at_c = [&bench] {
      std::set<rsvp::Label> labels;
      for (const auto& swap : bench.network().router(bench.node("C"))->label_table().swaps) {
        labels.insert(swap.in);
      }
      return labels;
    };
    bench.want(1, bench.layout(model, offices));
    bench.settle();
    bench.set_link("B-C", false);
    bench.settle();
    const auto between_d_and_f = labels_at_c();
    ASSERT_EQ(between_d_and_f.size(), 3U);

    bench.want(1, bench.layout(model, offices, {"B-C"}));
    bench.settle();
    EXPECT_TRUE(bench.is_real());
    EXPECT_TRUE(std::ranges::includes(labels_at_c(), between_d_and_f));
  }
}

TEST_P(Recovery, VpnHealsByItselfWhenItsLinkReturns) {
  bench.set_link("B-C", false);
  bench.settle();
  bench.set_link("B-C", true);
  bench.settle();
  EXPECT_TRUE(bench.is_real());
  EXPECT_EQ(bench.network().summary(), whole);
  EXPECT_TRUE(bench.lane_states.back().is_up);
}

TEST_P(Recovery, IdleParallelLinkIsReportedAndBreaksNothing) {
  bench.lane_states.clear();
  bench.set_link("A-B#2", false);
  bench.settle();
  EXPECT_TRUE(bench.is_real());
  ASSERT_EQ(bench.lane_states.size(), 2U);
  EXPECT_EQ(bench.topology().link(bench.topology().lane(bench.lane_states[0].lane).arc).name,
            "A-B#2");
}

TEST_P(Recovery, LinkOfTheNewTreeFailsAtAnyMomentOfAReroute) {
  for (auto delay = 0ms; delay < 20ms; delay += 1ms) {
    bench.want(1, detour);
    bench.simulation.run_for(delay);
    bench.set_link("D-E", false);
    bench.settle();
    EXPECT_TRUE(fault()) << delay.count();
    bench.want(1, planned);
    bench.settle();
    ASSERT_TRUE(bench.is_real()) << delay.count();
    bench.set_link("D-E", true);
    bench.settle();
    ASSERT_EQ(bench.network().summary(), whole);
  }
}

TEST_P(Recovery, RestartedRouterHasItsStateBackWithinASecond) {
  for (const char* router : {"A", "B", "C", "F"}) {
    bench.restart(router);
    bench.simulation.run_for(1s);
    bench.take_output();
    EXPECT_TRUE(bench.is_real()) << router;
    bench.simulation.run_for(3s);  // a merged Path may have come back under another name
    EXPECT_EQ(bench.network().summary(), whole) << router;
  }
  bench.simulation.run_for(2min);
  EXPECT_TRUE(bench.is_real());
  remove_and_expect_nothing();
}

TEST_P(Recovery, RouterThatFallsSilentIsMissedByItsNeighbours) {
  bench.network().stop(bench.node("B"));
  bench.simulation.run_for(40s);
  bench.take_output();
  EXPECT_TRUE(fault());
  std::set<LaneId> dead;
  for (const auto& [lane, is_up] : bench.lane_states) {
    if (!is_up) dead.insert(lane);
  }
  EXPECT_EQ(dead.size(), 6U);
  bench.want(1, detour = bench.layout(GetParam(), offices, {"B-C", "A-B", "A-B#2"}));
  bench.settle();
  EXPECT_TRUE(bench.is_real());

  bench.restart("B");
  bench.want(1, planned);
  bench.settle();
  EXPECT_TRUE(bench.is_real());
  remove_and_expect_nothing();
}

TEST_P(Recovery, PeThatDoesNotAnswerEndsInAFaultAndNeverHangs) {
  bench.network().stop(bench.node("E"));
  const session::Time start = bench.simulation.now();
  bench.want(2, bench.layout(GetParam(), {{"a", "A", 1, 1}, {"e", "E", 1, 1}}));
  while (!bench.report(2) && bench.simulation.step(start + 21s)) bench.take_output();
  EXPECT_EQ(bench.report(2).value().fault,
            (Fault{"E", "it does not answer", {}, FaultKind::unreachable}));

  bench.restart("E");
  bench.settle();
  EXPECT_TRUE(bench.is_real());
}

TEST_P(Recovery, PeThatWasSilentWhenTheAgentStartedIsUsedOnceItIsBack) {
  bench.network().stop(bench.node("A"));
  bench.simulation.start_agent();
  bench.want(1, detour);
  bench.simulation.run_for(1min);
  bench.restart("A");
  bench.simulation.run_for(15s);
  bench.take_output();
  EXPECT_TRUE(bench.is_real());
  remove_and_expect_nothing();
}

TEST_P(Recovery, ADayWithoutAnAgentAndAFifthOfPacketsLosesNothing) {
  bench.simulation.kill_agent();
  bench.network().set_impairments({.loss = 0.2});
  const auto labels = bench.network().router(bench.node("C"))->revision();
  bench.simulation.run_for(GetParam() == Model::vpn_specific ? 24h : 1h);
  EXPECT_TRUE(bench.is_real());
  EXPECT_EQ(bench.network().router(bench.node("C"))->revision(), labels);

  bench.simulation.start_agent();
  remove_and_expect_nothing();
}

TEST_P(Recovery, RestartedAgentAdoptsWithoutDisturbingTheCore) {
  const auto labels = bench.network().router(bench.node("C"))->revision();
  const auto heard = bench.network().router(bench.node("C"))->counters().messages_received;
  bench.simulation.start_agent();
  bench.repeat_intents();
  bench.settle();
  EXPECT_TRUE(bench.is_real());
  EXPECT_EQ(bench.network().summary(), whole);
  EXPECT_EQ(bench.network().router(bench.node("C"))->revision(), labels);
  // C has received two requests for its dead links and the audit's state sync, but nothing about
  // the VPN itself.
  EXPECT_EQ(bench.network().router(bench.node("C"))->counters().messages_received, heard + 3);
}

TEST_P(Recovery, AgentKilledAtAnyStepOfAChangeIsSucceeded) {
  const Layout moved = bench.layout(GetParam(), {{"a", "A", 9, 9}, {"d", "E", 3, 4}}, {"E-A"});
  for (auto delay = 0ms; delay < 30ms; delay += 1ms) {
    bench.want(1, moved);
    bench.simulation.run_for(delay);
    bench.agent = 1 - bench.agent;
    bench.simulation.kill_agent(1 - bench.agent);
    bench.simulation.start_agent(bench.agent);
    bench.want(1, planned);
    bench.settle();
    ASSERT_TRUE(bench.is_real()) << delay.count();
    ASSERT_EQ(bench.network().summary(), whole) << delay.count();
  }
}

TEST_P(Recovery, VpnThatIsHandedOverAnswersToItsNewAgent) {
  bench.simulation.agent(0).hand_over(VpnId(1));
  bench.agent = 1;
  bench.repeat_intents();
  bench.settle();
  EXPECT_TRUE(bench.is_real());
  bench.restart("A");
  bench.settle();
  EXPECT_EQ(bench.network().summary(), whole);
  remove_and_expect_nothing();
  bench.simulation.run_for(2h);
  EXPECT_TRUE(bench.is_empty());
}

TEST_P(Recovery, OnlyTheVpnDeletedWhileTheAgentWasCutOffGoes) {
  bench.want(2, planned);
  bench.settle();
  bench.simulation.cut_off_agent(true);
  bench.simulation.run_for(5min);
  bench.take_output();
  EXPECT_TRUE(bench.is_real());
  bench.remove(2);
  bench.settle();
  EXPECT_EQ(bench.report(2).value().pending,
            (std::vector{bench.node("A"), bench.node("D"), bench.node("F")}));

  bench.simulation.cut_off_agent(false);
  bench.simulation.run_for(15s);
  bench.take_output();
  EXPECT_TRUE(bench.is_real());
  EXPECT_EQ(bench.network().summary(), whole);
}

TEST_P(Recovery, VpnThatTheControllerDoesNotMentionIsLeftAlone) {
  bench.simulation.start_agent();
  bench.want(2, planned);
  bench.settle();
  bench.remove(2);
  bench.settle();
  bench.simulation.run_for(2h);
  EXPECT_TRUE(bench.is_real());
}

TEST_P(Recovery, TopologyIsReplacedUnderARunningVpn) {
  // The new topology renumbers the nodes and lanes, drops two links, and adds the PE G.
  std::vector<LinkSpec> next{{"G", "C"}};
  next.insert(next.end(), ring.begin(), ring.begin() + 4);
  next.push_back(ring.back());
  bench.set_topology(make_topology(next));
  auto sites = offices;
  bench.want(1, bench.layout(GetParam(), sites));
  EXPECT_TRUE(bench.carries(1, bench.layout(GetParam(), sites), true));
  sites.push_back({"g", "G", 8, 8});
  bench.want(1, bench.layout(GetParam(), sites));
  bench.settle();
  EXPECT_TRUE(bench.is_real());
  remove_and_expect_nothing();
}

TEST(Rewiring, LinkThatBecomesABundleOrStopsBeingOneIsUp) {
  Bench bench(make_topology({{"A", "B"}}));
  bench.settle();
  for (const int components : {2, 0, 3}) {
    bench.lane_states.clear();
    bench.set_topology(make_topology({{.a = "A", .b = "B", .components = components}}));
    bench.settle();

    std::map<LaneId, bool> latest;
    for (const auto& [lane, is_up] : bench.lane_states) latest[lane] = is_up;
    for (const LaneId lane : bench.topology().lane_ids()) {
      EXPECT_TRUE(latest[lane]) << "lane " << lane.value() << " with " << components;
    }
  }
}

TEST_P(Recovery, RouterWithoutLabelsRefusesCleanly) {
  const auto few_labels = [](const Node& node, router::Config& config) {
    if (node.name == "C") config.labels = 1;
  };
  Bench poor(ring, {.network = {.hop_time = 1ms, .adjust = few_labels}});
  poor.want(1, planned);
  poor.settle();
  EXPECT_EQ(poor.report(1).value().fault.value().router, "C");
  poor.remove(1);
  poor.settle();
  EXPECT_TRUE(poor.is_empty());
}

TEST_P(Recovery, StandardProfileSendsOnlyPlainLsps) {
  Bench plain(ring, {.agent = {.profile = rsvp_driver::Profile::standard}});
  for (const Layout* layout : {&planned, &detour}) {
    plain.want(1, *layout);
    plain.settle();
    EXPECT_FALSE(plain.report(1).value().fault);
    EXPECT_EQ(plain.report(1)->recorded.size(), layout->plan.reservations.size());
    for (const auto& [lane, rate] : layout->plan.reservations) {
      EXPECT_EQ(plain.network().reserved(lane), GetParam() == Model::pipe ? rate : Bandwidth());
    }
  }
  EXPECT_EQ(plain.network().summary().hoses, 0U);
  plain.remove(1);
  plain.settle();
  EXPECT_TRUE(plain.is_empty());
}

}  // namespace
}  // namespace hydrant::test

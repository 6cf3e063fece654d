// Fencing and the audit, which keep routers and intents from drifting apart.
#include "tests/southbound/rsvp/driver/bench.hpp"

namespace hydrant::test {
namespace {

class Takeover : public testing::TestWithParam<Model> {
 protected:
  void SetUp() override {
    bench.give_all_to(0);
    bench.want(1, sized(10));
    bench.settle();
    ASSERT_TRUE(bench.is_real());
  }

  [[nodiscard]] Layout sized(double mbps, const std::string& far_pe = "C") const {
    return bench.layout(GetParam(), {{"a", "A", mbps, mbps}, {"far", far_pe, mbps, mbps}});
  }

  void pass(session::Duration time) {
    bench.simulation.run_for(time);
    bench.take_output();
  }

  // This plays an agent of release 0.1.0, which has no token and so is not fenced.
  void meddle(Layout layout, bool is_wanted = true) {
    bench.simulation.agent(2).submit(
        {VpnId(1), Generation(1), is_wanted, std::move(layout.vpn), std::move(layout.plan.trees)});
    bench.simulation.run_for(1s);
    bench.simulation.kill_agent(2);
  }

  Bench bench{{{"A", "B"}, {"B", "C"}, {"B", "D"}, {"D", "E"}}, {.agents = 3}};
};

INSTANTIATE_TEST_SUITE_P(EveryModel, Takeover, testing::ValuesIn(all_models), model_name);

TEST_P(Takeover, AnAgentThatWakesWithOldIntentsChangesNothing) {
  bench.simulation.freeze_agent(true, 0);
  bench.want(1, sized(20));
  bench.want(2, sized(5));
  bench.give_all_to(1);
  bench.want(1, sized(30));
  bench.remove(2);
  bench.settle();
  ASSERT_TRUE(bench.is_real());
  const router::Summary held = bench.network().summary();

  bench.simulation.freeze_agent(false, 0);
  for (const auto end = bench.simulation.now() + 1min; bench.simulation.step(end);) {
    ASSERT_EQ(bench.reserved("A", "B"), 30_mbps);
    ASSERT_EQ(bench.network().summary(), held);
  }
  EXPECT_GT(bench.network().counters().fenced, 0U);
  EXPECT_EQ(bench.simulation.agent(0).take_output().newer_token, FencingToken(2));
}

TEST_P(Takeover, AnAgentThatGetsItsTokenLateOnlyWaits) {
  bench.simulation.agent(1).set_fencing_token(FencingToken(9));
  bench.simulation.run_for(10ms);
  bench.want(1, sized(20));
  pass(1s);
  EXPECT_EQ(bench.reserved("A", "B"), 10_mbps);
  EXPECT_EQ(bench.newer_token, FencingToken(9));
  bench.simulation.agent(0).set_fencing_token(FencingToken(9));
  bench.settle();
  EXPECT_TRUE(bench.is_real());
}

TEST_P(Takeover, AnAgentThatHasLostItsStreamSendsNothingMore) {
  bench.simulation.cut_off_agent(true);
  bench.want(1, sized(20));
  bench.simulation.run_for(1s);
  bench.simulation.agent().detach();
  bench.simulation.cut_off_agent(false);
  bench.simulation.run_for(1min);
  EXPECT_EQ(
      bench.network().router(bench.node("A"))->hoses_of(VpnId(1))->hoses.begin()->second.sizes,
      (rsvp::HoseSizes{10_mbps, 10_mbps}));
}

TEST_P(Takeover, AnAuditPutsRightWhatWasChangedBehindTheAgentsBack) {
  meddle(sized(70));
  ASSERT_EQ(bench.reserved("A", "B"), 70_mbps);
  pass(35s);
  EXPECT_TRUE(bench.is_real());
  EXPECT_TRUE(bench.report(1)->was_repaired);
}

TEST_P(Takeover, AnAuditBringsBackWhatWasTornDown) {
  meddle(sized(10), false);
  ASSERT_EQ(bench.network().summary(), router::Summary());
  pass(35s);
  EXPECT_TRUE(bench.is_real());
}

TEST_P(Takeover, AnAuditRemovesPartsOnPesThatTheVpnNeverHad) {
  const router::Summary whole = bench.network().summary();
  meddle(bench.layout(GetParam(), {{"d", "D", 3, 3}, {"e", "E", 3, 3}}));
  ASSERT_EQ(bench.reserved("D", "E"), 3_mbps);
  pass(70s);
  EXPECT_TRUE(bench.is_real());
  EXPECT_EQ(bench.network().summary(), whole);
}

TEST_P(Takeover, AnAuditThatFindsNothingDisturbsNothing) {
  const auto labels = bench.network().router(bench.node("A"))->revision();
  pass(10min);
  EXPECT_FALSE(bench.report(1)->was_repaired);
  EXPECT_EQ(bench.network().router(bench.node("A"))->revision(), labels);
}

TEST_P(Takeover, AVpnThatTheAgentWasNotGivenIsListedAndLeftAlone) {
  bench.simulation.start_agent();
  bench.audits.clear();
  pass(5s);
  std::set<NodeId> holders;
  for (const AuditResult& audit : bench.audits) {
    if (audit.other_vpns == std::vector{VpnId(1)}) holders.insert(audit.pe);
  }
  EXPECT_EQ(holders, std::set({bench.node("A"), bench.node("C")}));
  EXPECT_EQ(bench.reserved("A", "B"), 10_mbps);
}

TEST_P(Takeover, AChangeGoesAheadWithoutASilentPeWhichCatchesUpWhenItReturns) {
  const IpAddress silent = bench.topology().node(bench.node("C")).router_id;
  bench.simulation.cut_off_agent_from(silent);
  const Layout moved = sized(10, "D");
  bench.want(1, moved);
  pass(8s);
  EXPECT_FALSE(bench.report(1).value().fault);
  EXPECT_EQ(bench.report(1)->pending, std::vector{bench.node("C")});
  EXPECT_EQ(std::ranges::count(bench.reach.pes, bench.node("C")), 0);
  EXPECT_EQ(bench.reach.pes.size(), 4U);
  EXPECT_EQ(bench.reserved("B", "D"), 10_mbps);

  bench.simulation.cut_off_agent_from(std::nullopt);
  pass(12s);
  EXPECT_TRUE(bench.is_real());
  EXPECT_EQ(bench.reach.pes.size(), 5U);
}

TEST_P(Takeover, AVpnThatIsPendingAtOnePeIsStillAuditedAtTheOthers) {
  bench.simulation.cut_off_agent_from(bench.topology().node(bench.node("C")).router_id);
  bench.want(1, sized(10, "D"));
  pass(40s);
  ASSERT_EQ(bench.report(1)->pending, std::vector{bench.node("C")});
  ASSERT_FALSE(bench.report(1)->was_repaired);
  meddle(sized(70, "D"));
  ASSERT_EQ(bench.reserved("B", "D"), 70_mbps);
  pass(70s);
  EXPECT_EQ(bench.reserved("B", "D"), 10_mbps);
}

}  // namespace
}  // namespace hydrant::test

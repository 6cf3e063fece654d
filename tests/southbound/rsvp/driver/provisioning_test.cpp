// A VPN's life, for every model: set up, changed while it runs, and removed.
#include "tests/southbound/rsvp/driver/bench.hpp"

namespace hydrant::test {
namespace {

constexpr auto spoke = SiteRole::spoke;

//   A - P - Q - C
//       |   |
//       B   D        and a costly detour from P through R to Q
const std::vector<LinkSpec> backbone{{"A", "P"}, {"B", "P"}, {"P", "Q"},         {"Q", "C"},
                                     {"Q", "D"}, {"P", "R"}, {"R", "Q", 1000, 5}};

const std::vector<SiteSpec> sites{
    {"a", "A", 40, 10}, {"b", "B", 20, 50}, {"c", "C", 5, 15}, {"d", "D", 30, 12}};

class EveryModel : public testing::TestWithParam<Model> {
 protected:
  void bring_up(const std::vector<SiteSpec>& wanted, const std::vector<std::string>& avoided = {}) {
    bench.want(1, bench.layout(GetParam(), wanted, avoided));
    bench.settle();
    ASSERT_TRUE(bench.is_real());
  }

  // Carries out a change one event at a time. The routes of `kept` must work throughout.
  void change_without_loss(const Layout& kept, const Layout& next) {
    bench.want(1, next);
    while (!bench.simulation.is_quiet()) {
      ASSERT_TRUE(bench.simulation.step(session::never));
      ASSERT_TRUE(bench.carries(1, kept, false));
    }
    bench.take_output();
    EXPECT_TRUE(bench.is_real());
  }

  Bench bench{backbone};
};

INSTANTIATE_TEST_SUITE_P(Provisioning, EveryModel, testing::ValuesIn(all_models), model_name);

TEST_P(EveryModel, RoutersHoldThePlanAndLetGoOfAllOfIt) {
  bring_up(sites);
  bench.remove(1);
  bench.settle();
  EXPECT_TRUE(bench.is_empty());
}

TEST_P(EveryModel, SpokesAndSitesThatShareAPe) {
  bring_up({{"hub", "A", 40, 70},
            {"second hub", "C", 7, 3},
            {"s1", "C", 20, 50, spoke},
            {"s2", "C", 5, 15, spoke},
            {"s3", "P", 30, 12, spoke},
            {"deaf", "D", 9, 0},
            {"mute", "B", 0, 9}});
}

TEST_P(EveryModel, SitesOnOnePeNeedNoLink) {
  bring_up({{"a", "A", 40, 10}, {"b", "A", 20, 50}});
  EXPECT_EQ(bench.network().summary(), (router::Summary{.hoses = 2}));
  bring_up({{"a", "A", 45, 10}, {"b", "A", 20, 50}});
  bench.remove(1);
  bench.settle();
  EXPECT_TRUE(bench.is_empty());
}

TEST_P(EveryModel, ReportComesOnlyWhenTheRoutersAgree) {
  bench.network().set_impairments({.loss = 0.2});
  const auto run_to_report = [&] {
    while (!bench.report(1) && bench.simulation.step(session::never)) bench.take_output();
  };
  bench.want(1, bench.layout(GetParam(), sites));
  run_to_report();
  EXPECT_TRUE(bench.is_real());
  bench.want(1, bench.layout(GetParam(), sites, {"P-Q"}));
  run_to_report();
  EXPECT_TRUE(bench.is_real());
  bench.want(1, bench.layout(GetParam(), {sites[0], sites[1], sites[2]}, {"P-Q"}));
  run_to_report();
  EXPECT_TRUE(bench.is_real());
  bench.remove(1);
  run_to_report();
  EXPECT_TRUE(bench.is_empty());
}

TEST_P(EveryModel, ResizeKeepsEveryLabel) {
  bring_up(sites);
  const auto labels_at_p = [&] {
    std::vector<rsvp::Label> labels;
    for (const auto& swap : bench.network().router(bench.node("P"))->label_table().swaps) {
      labels.push_back(swap.in);
    }
    return labels;
  };
  const auto before = labels_at_p();
  auto resized = sites;
  resized[0].send = 3;
  resized[2].receive = 90;
  change_without_loss(bench.layout(GetParam(), sites), bench.layout(GetParam(), resized));
  EXPECT_EQ(labels_at_p(), before);
}

TEST_P(EveryModel, RerouteMakesBeforeItBreaks) {
  bring_up(sites);
  const router::Summary direct = bench.network().summary();
  change_without_loss(bench.layout(GetParam(), sites), bench.layout(GetParam(), sites, {"P-Q"}));
  change_without_loss(bench.layout(GetParam(), sites), bench.layout(GetParam(), sites));
  EXPECT_EQ(bench.network().summary(), direct);
}

TEST_P(EveryModel, SitesJoinAndLeaveWithoutDisturbingTheRest) {
  const Layout all = bench.layout(GetParam(), sites);
  for (std::size_t leaver = 0; leaver < sites.size(); ++leaver) {
    Vpn rest = all.vpn;
    rest.sites.erase(rest.sites.begin() + static_cast<std::ptrdiff_t>(leaver));
    bring_up(sites);
    change_without_loss(bench.layout(rest), bench.layout(rest));
    change_without_loss(bench.layout(rest), all);
  }
}

TEST_P(EveryModel, ChangesToEveryOtherModel) {
  for (const Model other : all_models) {
    bring_up(sites);
    change_without_loss(bench.layout(GetParam(), sites), bench.layout(other, sites));
  }
}

TEST_P(EveryModel, OldAndNewAreNotAddedOnAFullLink) {
  const auto pair = [](double mbps) {
    return std::vector<SiteSpec>{{"a", "A", mbps, mbps}, {"c", "C", mbps, mbps}};
  };
  bring_up(pair(900));
  bring_up(pair(600));
  bring_up(pair(1000));
  bring_up(pair(1000), {"P-Q"});
  EXPECT_EQ(bench.reserved("A", "P"), 1000_mbps);
}

TEST_P(EveryModel, ResizeThatCannotFitLeavesTheOldTree) {
  const std::vector<SiteSpec> old{{"a", "A", 900, 1}, {"c", "C", 1, 900}};
  bring_up(old);
  bench.want(1, bench.layout(GetParam(), {{"a", "A", 1001, 1}, {"c", "C", 1, 1001}}));
  bench.settle();
  EXPECT_EQ(bench.report(1).value().fault,
            (Fault{"Q", "it has too little bandwidth on link Q-C toward C",
                   lane_between(bench.topology(), "Q", "C")}));
  EXPECT_EQ(bench.reserved("A", "P"), 900_mbps);
  EXPECT_TRUE(bench.carries(1, bench.layout(GetParam(), old), true));
  bring_up(old);
}

TEST_P(EveryModel, RepeatedIntentIsReportedAgainWithNothingSent) {
  bring_up(sites);
  const auto sent = bench.simulation.agent().counters().messages_sent;
  bench.repeat_intents();
  bench.settle();
  EXPECT_TRUE(bench.is_real());
  EXPECT_EQ(bench.simulation.agent().counters().messages_sent, sent);
}

TEST_P(EveryModel, IntentOfARestoredBackupWinsOverLaterGenerations) {
  for (int change = 0; change < 3; ++change) bring_up(sites, {"P-Q"});
  bench.simulation.start_agent();
  bench.intent(1).generation = Generation(0);
  bring_up({sites[0], sites[1], {"c", "C", 77, 88}});
  EXPECT_EQ(bench.network().summary().hoses, 3U);
}

TEST_P(EveryModel, RatesAreExactAtAnySize) {
  for (const double mbps : {0.001, 35'000.001, 400'000.001}) {
    Bench brim({{"A", "P", mbps}, {"P", "B", mbps}});
    brim.want(1, brim.layout(GetParam(), {{"a", "A", mbps, mbps}, {"b", "B", mbps, mbps}}));
    brim.settle();
    EXPECT_TRUE(brim.is_real());
  }
}

TEST_P(EveryModel, Ipv4AndIpv6RoutersMix) {
  const Topology plain = make_topology(backbone);
  std::vector<Node> nodes = plain.nodes();
  std::vector<Link> links = plain.links();
  for (const char* name : {"A", "P", "C"}) {
    const auto index = plain.find_node(name)->value();
    nodes[index].router_id = *IpAddress::parse("2001:db8::" + std::to_string(index + 1));
  }
  for (Link& link : links) link.forward.address = link.reverse.address = {};
  Bench mixed(Topology("mixed", nodes, links));
  mixed.want(1, mixed.layout(GetParam(), sites));
  mixed.settle();
  EXPECT_TRUE(mixed.is_real());
  mixed.remove(1);
  mixed.settle();
  EXPECT_TRUE(mixed.is_empty());
}

}  // namespace
}  // namespace hydrant::test

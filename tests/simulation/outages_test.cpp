// Outages, one scenario to a test, on the real controller, agents and routers in virtual time.
#include <algorithm>

#include <gtest/gtest.h>

#include "controller/service/maintenance/maintenance.hpp"
#include "controller/vpn_status.hpp"
#include "tests/fixtures/topology_builder.hpp"
#include "tests/simulation/invariants.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;

// A ring, and a PE at the end of a spur.
const std::vector<LinkSpec> ring{{"A", "B"}, {"B", "C"}, {"C", "E"}, {"E", "A"}, {"C", "D"}};

class Night {
 public:
  explicit Night(const std::vector<LinkSpec>& links, lab::SimulationOptions options = {})
      : world(make_topology(links), {.lab = std::move(options)}) {}

  // Creates a VPN with a site on each of these PEs. Each letter of `pes` is the name of a PE.
  void provide(Model model, std::string_view pes, const Constraints& constraints = {}) {
    std::vector<SiteSpec> sites;
    for (const char pe : pes) sites.push_back({fmt::format("s{}", sites.size() + 1), {pe}, 10, 10});
    Vpn vpn = make_vpn(*world.topology(), model, sites, "acme");
    vpn.constraints = constraints;
    id = world.controller().provisioning.create({}, {world.topology(), {vpn}}).value()[0]->id;
    ASSERT_TRUE(world.settle());
    ASSERT_EQ(status().state, VpnState::active);
  }

  bool amend(const std::function<void(Vpn&)>& edit) {
    const auto edited = [&](const Topology&, Vpn vpn) {
      edit(vpn);
      return vpn;
    };
    return world.controller().provisioning.amend({{}, "acme"}, edited).has_value();
  }
  bool resize(Bandwidth rate) {
    return amend([rate](Vpn& vpn) { vpn.sites[0].send = vpn.sites[0].receive = rate; });
  }
  bool remove() { return world.controller().provisioning.remove({{}, "acme"}).has_value(); }

  RecordPtr record() {
    return world.controller().state_manager.read(
        [&](const CommittedState& committed) { return committed.inventory.find(id); });
  }
  VpnStatus status() { return StatusView(world.controller()).of(*record()); }
  Bandwidth booked(std::string_view from, std::string_view to) {
    return world.controller().state_manager.snapshot().ledger().on(
        lane_between(*world.topology(), from, to));
  }
  std::ptrdiff_t count_events(std::string_view kind) {
    return world.controller().state_manager.read([&](const CommittedState& committed) {
      return std::ranges::count(committed.events, kind, &Event::kind);
    });
  }

  lab::Network& routers() { return world.lab().network(); }
  NodeId node(std::string_view name) { return routers().topology().find_node(name).value(); }
  void stop(std::string_view router) { routers().stop(node(router)); }
  void restart(std::string_view router) { routers().restart(node(router), world.lab().now()); }
  void set_link(std::string_view name, bool is_up) {
    routers().set_link(routers().topology().find_link(name).value(), is_up, world.lab().now());
  }

  // Returns whether each of these hoses reaches every other.
  bool talk(const std::vector<int>& hoses) {
    Prober prober(routers());
    return std::ranges::all_of(hoses, [&](int from) {
      return std::ranges::all_of(hoses, [&](int to) {
        return from == to || prober.delivers({id, HoseId(from), HoseId(to)});
      });
    });
  }

  // Runs for a time, and probes the hoses after every event in the network.
  testing::AssertionResult keep_talking(const std::vector<int>& hoses, session::Duration time) {
    bool has_gap = !talk(hoses);
    world.observe([&] { has_gap |= !talk(hoses); });
    world.run_for(time);
    world.observe({});
    return has_gap ? testing::AssertionFailure() << "a probe was lost"
                   : testing::AssertionSuccess();
  }

  SystemSimulation world;
  VpnId id;
};

class Outages : public testing::TestWithParam<Model>, public Night {
 protected:
  Outages() : Night(ring) {}
  void SetUp() override { provide(GetParam(), "ABD"); }
};

INSTANTIATE_TEST_SUITE_P(EveryModel, Outages, testing::ValuesIn(all_models), [](const auto& test) {
  std::string name(name_of(test.param));
  std::ranges::replace(name, '-', '_');
  return name;
});

TEST_P(Outages, ADeadPeCutsOffOnlyItsOwnSiteWhichHealsWhenItReturns) {
  stop("D");
  EXPECT_TRUE(keep_talking({1, 2}, 20s));
  EXPECT_TRUE(status().unconfirmed_since);
  EXPECT_TRUE(keep_talking({1, 2}, 40s));
  EXPECT_EQ(status().state, VpnState::degraded);
  EXPECT_FALSE(status().unconfirmed_since);
  ASSERT_EQ(record()->last().cut_off.size(), 1U);
  EXPECT_EQ(record()->last().cut_off[0].site, "s3");
  EXPECT_EQ(record()->pending, std::vector{node("D")});

  restart("D");
  EXPECT_TRUE(keep_talking({1, 2}, 10s));
  EXPECT_EQ(status().state, VpnState::active);
  EXPECT_TRUE(talk({1, 2, 3}));
  EXPECT_EQ(breach_at_rest(world), "");
}

TEST_P(Outages, ARebootThatItsNeighboursDoNotMissDisturbsNoOtherSite) {
  stop("D");
  EXPECT_TRUE(keep_talking({1, 2}, 20s));
  restart("D");
  EXPECT_TRUE(keep_talking({1, 2}, 10s));
  EXPECT_TRUE(talk({1, 2, 3}));
  EXPECT_EQ(breach_at_rest(world), "");
}

TEST_P(Outages, WithAPeDeadALivingSiteIsResizedAndTheDeadOneRemoved) {
  stop("D");
  world.run_for(1min);
  ASSERT_TRUE(resize(25_mbps));
  EXPECT_TRUE(keep_talking({1, 2}, 1s));
  EXPECT_EQ(record()->confirmed_generation(), record()->last().generation);
  ASSERT_TRUE(amend([](Vpn& vpn) { vpn.sites.pop_back(); }));
  EXPECT_TRUE(keep_talking({1, 2}, 1s));
  EXPECT_EQ(status().state, VpnState::active);
}

TEST_P(Outages, ADeletionWaitsForADeadPeWithNothingBookedUntilThatIsRemoved) {
  stop("D");
  ASSERT_TRUE(remove());
  const Generation generation = record()->last().generation;
  world.run_for(10min);
  EXPECT_EQ(status().state, VpnState::deleting);
  EXPECT_EQ(status().reason, "router D: it does not answer");
  EXPECT_EQ(record()->booking, Reservations());
  EXPECT_EQ(record()->last().generation, generation);

  EXPECT_TRUE(set_topology(world.controller().state_manager, "",
                           make_topology({ring.begin(), ring.end() - 1})));
  EXPECT_EQ(record(), nullptr);
}

TEST_P(Outages, WhatAnUnreachablePeStillSendsStaysBookedUntilItAnswers) {
  world.lab().cut_off_agent_from(routers().topology().node(node("D")).router_id);
  ASSERT_TRUE(remove());
  world.run_for(1min);
  EXPECT_EQ(booked("C", "D"), 0_mbps);
  EXPECT_GT(booked("D", "C"), 0_mbps);
  EXPECT_EQ(breach_at_any_time(world, Failures(world)), "");

  world.lab().cut_off_agent_from(std::nullopt);
  world.run_for(15s);
  EXPECT_EQ(breach_when_empty(world), "");
}

TEST_P(Outages, AForcedDeletionLeavesAnOrphanThatGoesOnlyWhenTheOperatorSaysSo) {
  Dispatcher& dispatcher = world.controller().dispatcher;
  world.lab().cut_off_agent(true);
  ASSERT_TRUE(remove());
  world.run_for(10s);
  ASSERT_TRUE(world.controller().remove_by_force({{}, "acme"}));
  EXPECT_EQ(booked("A", "B"), 0_mbps);
  world.run_for(1s);
  world.lab().cut_off_agent(false);
  EXPECT_TRUE(keep_talking({1, 2, 3}, 2min));
  EXPECT_EQ(dispatcher.orphans()->at(0).pes, (std::set<std::string>{"A", "B", "D"}));
  EXPECT_EQ(count_events("vpn.orphan"), 1);

  ASSERT_TRUE(dispatcher.remove_orphan(id));
  world.run_for(1s);
  EXPECT_TRUE(dispatcher.orphans()->empty());
  EXPECT_EQ(routers().summary(), router::Summary());
}

TEST_P(Outages, AnAgentThatRestartsOutOfReachOfTheRoutersChangesNothing) {
  const Generation generation = record()->last().generation;
  world.lab().cut_off_agent(true);
  world.start_agent();
  EXPECT_TRUE(keep_talking({1, 2, 3}, 12s));
  EXPECT_TRUE(status().unconfirmed_since);
  world.lab().cut_off_agent(false);
  EXPECT_TRUE(keep_talking({1, 2, 3}, 15s));
  EXPECT_EQ(record()->last().generation, generation);
  EXPECT_EQ(breach_at_rest(world), "");
}

TEST_P(Outages, AResizeWaitsForAnAgentThatIsCutOff) {
  world.lab().cut_off_agent(true);
  ASSERT_TRUE(resize(25_mbps));
  EXPECT_TRUE(keep_talking({1, 2, 3}, 40s));
  EXPECT_EQ(status().state, VpnState::signalling);
  world.lab().cut_off_agent(false);
  EXPECT_TRUE(keep_talking({1, 2, 3}, 15s));
  EXPECT_EQ(record()->vpn().sites[0].send, 25_mbps);
  EXPECT_EQ(breach_at_rest(world), "");
}

TEST_P(Outages, AnAgentThatReachesNoRouterCannotEndADeletion) {
  world.kill_agent();
  ASSERT_TRUE(remove());
  world.lab().cut_off_agent(true);
  world.start_agent();
  world.run_for(5min);
  EXPECT_EQ(status().state, VpnState::deleting);
  EXPECT_GT(booked("D", "C"), 0_mbps);
  world.lab().cut_off_agent(false);
  world.run_for(15s);
  EXPECT_EQ(breach_when_empty(world), "");
}

TEST_P(Outages, APeThatRestartsWhileNoAgentRunsLeavesTheVpnUnconfirmed) {
  world.kill_agent();
  const Instant since = world.now();
  restart("D");
  world.run_for(1min);
  EXPECT_EQ(status().unconfirmed_since, since);
  world.start_agent();
  world.run_for(5s);
  EXPECT_TRUE(talk({1, 2, 3}));
  EXPECT_EQ(breach_at_rest(world), "");
}

TEST_P(Outages, BothHalvesOfASplitBackboneGoOnTalking) {
  ASSERT_TRUE(amend([&](Vpn& vpn) { vpn.sites.push_back({"s4", node("C"), 10_mbps, 10_mbps}); }));
  ASSERT_TRUE(world.settle());
  set_link("B-C", false);
  set_link("C-E", false);
  EXPECT_TRUE(keep_talking({3, 4}, 5s));
  EXPECT_TRUE(talk({1, 2}));
  EXPECT_EQ(record()->last().cut_off.size(), 2U);
  EXPECT_EQ(breach_at_rest(world), "");

  set_link("B-C", true);
  EXPECT_TRUE(keep_talking({3, 4}, 5s));
  EXPECT_EQ(status().state, VpnState::active);
}

TEST(FailureScenario, ADeadPeIsCutOffThoughItHasMostOfTheSites) {
  for (const char* pes : {"DDDAB", "DA"}) {
    Night night({{"D", "A"}, {"A", "B"}});
    night.provide(Model::vpn_specific, pes);
    night.stop("D");
    night.world.run_for(1min);
    EXPECT_EQ(night.record()->last().cut_off.at(0).site, "s1") << pes;
    EXPECT_TRUE(night.record()->steps.empty()) << pes;
  }
}

TEST(FailureScenario, OfTwoPesThatHaveLostTheirOnlyLinkTheSilentOneIsCutOff) {
  for (const char* dead : {"A", "B"}) {
    Night night(std::vector<LinkSpec>{{"A", "B"}});
    night.provide(Model::vpn_specific, "AB");
    night.stop(dead);
    night.world.run_for(1min);
    EXPECT_FALSE(night.record()->last().serves(night.node(dead))) << dead;
    EXPECT_TRUE(night.record()->steps.empty()) << dead;
  }
}

TEST(FailureScenario, NewVpnsWaitForALabThatIsTooSlowToAnswer) {
  Night night(ring, {.network = {.hop_time = 4s}});
  const Vpn vpn =
      make_vpn(*night.world.topology(), Model::pipe, {{"a", "A", 1, 1}, {"d", "D", 1, 1}}, "acme");
  night.id =
      night.world.controller().provisioning.create({}, {night.world.topology(), {vpn}})->at(0)->id;
  night.world.run_for(10min);
  EXPECT_EQ(night.status().state, VpnState::active);
  EXPECT_EQ(night.record()->confirmed_generation(), Generation(1));
}

TEST(FailureScenario, AVpnReturnsToTheDrainedLinkThatItCouldNotLeave) {
  Night night(ring);
  night.provide(Model::vpn_specific, "AD");
  ASSERT_EQ(drain(night.world.controller().state_manager, "", {DrainTarget::Kind::link, "C-D"})
                ->stuck.size(),
            1U);
  night.set_link("C-D", false);
  night.world.run_for(1s);
  EXPECT_EQ(night.status().state, VpnState::degraded);
  night.world.start_controller();
  night.set_link("C-D", true);
  night.world.run_for(5s);
  EXPECT_EQ(night.status().state, VpnState::active);
  EXPECT_EQ(night.status().reason, "it cannot leave link C-D toward D, which is drained");
}

TEST(FailureScenario, ASiteThatOnlyADrainedLinkCouldServeSaysSo) {
  Night night({{"A", "B"}, {"A", "B", 1000, 5}});
  night.provide(Model::vpn_specific, "AB");
  ASSERT_TRUE(
      drain(night.world.controller().state_manager, "", {DrainTarget::Kind::link, "A-B#2"}));
  night.set_link("A-B", false);
  night.world.run_for(1s);
  EXPECT_EQ(night.status().reason, "site s2 can be served only over link A-B#2, which is drained");
}

TEST(FailureScenario, AVpnWhoseRouteBecomesTooSlowMovesOrSaysSoAndCanStillShrink) {
  const auto with_delays = [](double direct, double other) {
    return std::vector<LinkSpec>{{"A", "B", 1000, 1, direct}, {"A", "B", 1000, 5, other}};
  };
  Night night(with_delays(1, 1));
  StateManager& state_manager = night.world.controller().state_manager;
  night.provide(Model::vpn_specific, "AB", {.max_delay_ms = 5});

  ASSERT_TRUE(set_topology(state_manager, "", make_topology(with_delays(9, 8))));
  EXPECT_TRUE(night.status().reason.starts_with("its slowest route takes 9 ms"));
  EXPECT_EQ(night.count_events("vpn.too_slow"), 1);
  EXPECT_TRUE(night.resize(5_mbps));
  EXPECT_TRUE(night.keep_talking({1, 2}, 1s));

  ASSERT_TRUE(set_topology(state_manager, "", make_topology(with_delays(9, 2))));
  EXPECT_TRUE(night.keep_talking({1, 2}, 1s));
  EXPECT_EQ(night.status().state, VpnState::active);
  EXPECT_EQ(night.status().reason, "");
  EXPECT_EQ(night.booked("A", "B"), 0_mbps);
}

// Plain routers name no link, so the controller knows only that the LSPs are down.
TEST(FailureScenario, UnderTheStandardProfileABrokenLspTakesAnotherRouteAndStaysThere) {
  Night night({{"S", "A"}, {"A", "B"}, {"B", "C"}, {"A", "E", 1000, 2}, {"E", "C", 1000, 2}},
              {.agent = {.profile = rsvp_driver::Profile::standard}});
  night.provide(Model::pipe, "SC");
  night.stop("B");
  night.world.run_for(40s);
  EXPECT_EQ(night.status().state, VpnState::active);
  EXPECT_EQ(night.routers().reserved(lane_between(night.routers().topology(), "E", "C")), 10_mbps);
  EXPECT_EQ(night.record()->labels.size(), 2U);

  ASSERT_TRUE(night.world.controller().provisioning.reoptimize({{}, "acme"}));
  EXPECT_EQ(night.booked("A", "B"), 0_mbps);
}

TEST(FailureScenario, UnderTheStandardProfileAVpnWithNoOtherRouteSaysWhyAndHeals) {
  Night night({{"A", "B"}, {"B", "C"}}, {.agent = {.profile = rsvp_driver::Profile::standard}});
  night.provide(Model::pipe, "ABC");
  night.set_link("B-C", false);
  night.world.run_for(10min);
  EXPECT_EQ(night.status().state, VpnState::degraded);
  EXPECT_NE(night.status().reason, "");
  EXPECT_EQ(night.routers().reserved(lane_between(night.routers().topology(), "A", "B")), 10_mbps);
  EXPECT_LT(night.record()->last().generation, Generation(15));

  night.set_link("B-C", true);
  night.world.run_for(5s);
  EXPECT_EQ(night.status().state, VpnState::active);
}

TEST(FailureScenario, UnderTheStandardProfileADeadPeHidesNoOtherFailure) {
  Night night(ring, {.agent = {.profile = rsvp_driver::Profile::standard}});
  night.provide(Model::pipe, "DAB");
  night.stop("D");
  night.world.run_for(10min);
  const auto label_from_a_to_b = [&] {
    const std::vector<HeadEndLabel> labels = night.record()->labels;
    const auto found = std::ranges::find_if(labels, [](const HeadEndLabel& each) {
      return each.from == HoseId(2) && each.to == HoseId(3);
    });
    return found == labels.end() ? std::nullopt : std::optional(found->label);
  };
  const auto before = label_from_a_to_b();
  ASSERT_TRUE(before);

  night.set_link("A-B", false);
  night.world.run_for(2s);
  EXPECT_EQ(night.status().state, VpnState::degraded);
  EXPECT_EQ(night.status().reason, "router D: it does not answer");
  EXPECT_GT(night.count_events("vpn.relabelled"), 0);
  EXPECT_GE(night.routers().reserved(lane_between(night.routers().topology(), "C", "B")), 10_mbps);
  EXPECT_NE(label_from_a_to_b().value(), *before);
}

TEST(FailureScenario, UnderTheStandardProfileLspsOutliveTheController) {
  Night night({{"A", "B"}}, {.agent = {.profile = rsvp_driver::Profile::standard}});
  night.provide(Model::pipe, "AB");
  const std::vector<HeadEndLabel> labels = night.record()->labels;
  night.world.kill_controller();
  night.world.run_for(3h);
  night.world.start_controller();
  night.world.run_for(5s);
  EXPECT_EQ(night.record()->labels, labels);
  EXPECT_EQ(breach_at_rest(night.world), "");
}

}  // namespace
}  // namespace hydrant::test

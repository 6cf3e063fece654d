// Tests of a VPN's state, and of what the ledger holds, at each step of the VPN's life.
#include "controller/service/provisioning/orders.hpp"
#include "controller/state/batch_runner.hpp"
#include "tests/controller/rig.hpp"

namespace hydrant::test {
namespace {

using namespace std::literals;

TEST(Lifecycle, AShrinkIsReleasedOnlyOnceRoutersConfirmIt) {
  Rig rig{{"A", "B"}};
  rig.provide(rig.vpn("acme", "AB", 900));
  ASSERT_TRUE(rig.replace(rig.vpn("acme", "AB", 600)));
  EXPECT_EQ(rig.booked("A", "B"), 900_mbps);
  EXPECT_FALSE(rig.create(rig.vpn("other", "AB", 400)));
  rig.report("acme");
  EXPECT_EQ(rig.booked("A", "B"), 600_mbps);
  EXPECT_EQ(rig.find("acme")->confirmed_generation(), Generation(2));
}

TEST(Lifecycle, ALateReportConfirmsNothing) {
  Rig rig{{"A", "B"}};
  rig.provide(rig.vpn("acme", "AB", 900));
  ASSERT_TRUE(rig.replace(rig.vpn("acme", "AB", 600)));
  const Report late{rig.find("acme")->id, Generation(1)};
  ASSERT_TRUE(rig.controller().reconciler.store_update(rig.topology(), {}, {&late, 1}));
  EXPECT_EQ(rig.state("acme"), VpnState::signalling);
}

TEST(Lifecycle, AChangeReplacesThoseThatWereNotYetSent) {
  Rig rig{{"A", "B"}};
  rig.provide(rig.vpn("acme", "AB", 100));
  for (const double mbps : {200, 1000, 300}) ASSERT_TRUE(rig.replace(rig.vpn("acme", "AB", mbps)));
  EXPECT_EQ(rig.booked("A", "B"), 300_mbps);
  EXPECT_EQ(rig.find("acme")->intent().generation, Generation(2));
  rig.report("acme");
  EXPECT_EQ(rig.find("acme")->intent().generation, Generation(4));
}

TEST(Lifecycle, ASiteKeepsItsHoseAndANewOneTakesNoneThatRoutersHold) {
  Rig rig(three_ways);
  rig.provide(rig.vpn("acme", "AB", 10));
  const Vpn changed = rig.replace(rig.vpn("acme", "CB", 10)).value()->vpn();
  EXPECT_EQ(changed.sites[0].hose, HoseId(3));
  EXPECT_EQ(changed.sites[1].hose, HoseId(2));
}

TEST(Lifecycle, ADynamicHoseStaysWithinItsRangeAndKeepsItsContract) {
  Rig rig{{"A", "B"}};
  Vpn vpn = rig.vpn("acme", "AB", 100);
  vpn.sites[0].dynamic = vpn.sites[1].dynamic = {400_mbps, 400_mbps};
  rig.provide(vpn);
  const auto resize = [&](Bandwidth rate) {
    ASSERT_TRUE(
        rig.controller().provisioning.change({{}, "acme"}, [&](Transaction& d, const auto& r) {
          return resize_dynamic(d, r, {{HoseId(1), {rate, rate}}, {HoseId(2), {rate, rate}}});
        }));
    rig.settle();
  };
  resize(900_mbps);
  EXPECT_EQ(rig.booked("A", "B"), 400_mbps);
  EXPECT_EQ(rig.find("acme")->vpn(), vpn);
  resize(1_mbps);
  EXPECT_EQ(rig.booked("A", "B"), 100_mbps);
}

TEST(Lifecycle, ARefusedPathIsReturnedAndTheThirdRouteIsUsed) {
  Rig rig(three_ways);
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 100)));
  rig.refuse("acme", "A", "B");
  EXPECT_FALSE(rig.find("acme")->intent().wanted);
  rig.report("acme");
  rig.refuse("acme", "C", "B");
  rig.settle();
  EXPECT_EQ(rig.state("acme"), VpnState::active);
  EXPECT_EQ(rig.booked("A", "B") + rig.booked("C", "B"), 0_mbps);
  EXPECT_EQ(rig.booked("D", "B"), 100_mbps);
}

TEST(Lifecycle, AVpnThatCannotBeSignalledFailsAndCanBeTriedAgain) {
  Rig rig{{"A", "B"}};
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 100)));
  rig.refuse("acme", "A", "B");
  rig.settle();
  EXPECT_EQ(rig.state("acme"), VpnState::failed);
  EXPECT_EQ(rig.find("acme")->reason, "router A: no bandwidth");
  EXPECT_EQ(rig.booked("A", "B"), 0_mbps);

  ASSERT_TRUE(rig.replace(rig.vpn("acme", "AB", 100)));
  rig.settle();
  EXPECT_EQ(rig.state("acme"), VpnState::active);
  EXPECT_EQ(rig.find("acme")->reason, "");
}

TEST(Lifecycle, AFailedShrinkStillHasRoomToGoBack) {
  Rig rig{{"A", "B"}};
  const Vpn before = rig.vpn("acme", "AB", 900);
  rig.provide(before);
  ASSERT_TRUE(rig.replace(rig.vpn("acme", "AB", 100)));
  rig.refuse("acme", "A", "B");
  rig.settle();
  EXPECT_EQ(rig.find("acme")->vpn(), before);
  EXPECT_EQ(rig.booked("A", "B"), 900_mbps);
}

TEST(Lifecycle, RefusalsWithoutEndLeaveAServingVpnUpAndAreRetriedEverMoreSlowly) {
  Rig rig(three_ways);
  rig.provide(rig.vpn("acme", "AB", 100));
  std::vector<int> pauses;
  for (int round = 0; round < 9; ++round) {
    rig.report("acme", Fault{"10.9.9.9", "confused"});
    const RecordPtr held = rig.find("acme");
    EXPECT_EQ(held->state(), VpnState::degraded);
    EXPECT_EQ(held->stall.value().reason, "router 10.9.9.9: confused");
    EXPECT_EQ(held->intent().vpn.sites.size(), 2U);
    EXPECT_TRUE(held->intent().wanted);
    int seconds = 0;
    for (; rig.find("acme")->intent().generation == held->intent().generation && seconds < 999;
         ++seconds) {
      rig.pass(1s);
    }
    pauses.push_back(seconds);
  }
  EXPECT_EQ(pauses, (std::vector{2, 4, 8, 16, 32, 64, 128, 128, 128}));
  EXPECT_EQ(rig.booked("A", "B"), 100_mbps);
  rig.settle();
  EXPECT_EQ(rig.state("acme"), VpnState::active);
}

TEST(Lifecycle, SilenceNeverCountsAgainstAVpn) {
  Rig rig(three_ways);
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 100)));
  const Intent intent = rig.find("acme")->intent();
  for (int round = 0; round < 20; ++round) {
    rig.report("acme", Fault{"B", "it does not answer", {}, FaultKind::unreachable});
    rig.pass(1min);
  }
  EXPECT_EQ(rig.find("acme")->intent(), intent);
  EXPECT_EQ(rig.state("acme"), VpnState::signalling);
  EXPECT_EQ(rig.count_events("vpn.waiting"), 1);
}

TEST(Lifecycle, AChangeWhoseNewRouteDiesIsRolledBackIfItWouldCutASiteOff) {
  Rig rig({{"A", "B", 100}, {"A", "C"}, {"C", "B"}});
  const Vpn before = rig.vpn("acme", "AB", 100);
  rig.provide(before);
  ASSERT_TRUE(rig.replace(rig.vpn("acme", "AB", 200)));
  rig.set_link("C", "B", false);
  rig.settle();
  EXPECT_EQ(rig.state("acme"), VpnState::active);
  EXPECT_EQ(rig.find("acme")->vpn(), before);
  EXPECT_EQ(rig.count_events("vpn.rolled_back"), 1);
}

TEST(Lifecycle, AStepThatThrowsForOneVpnHoldsUpNoOther) {
  Rig rig(three_ways);
  std::vector<VpnId> ids;
  for (const char* name : {"x", "y", "z"}) {
    ids.push_back(rig.create(rig.vpn(name, "AB", 1)).value().front()->id);
  }
  const auto step = [](Transaction& transaction, const VpnRecord& record) {
    start_teardown(transaction, record);
    if (record.name() == "y") throw std::logic_error("a fault in the controller");
  };
  EXPECT_TRUE(BatchRunner(rig.state_manager()).run(ids, {"test", step}));
  EXPECT_EQ(rig.state("x"), VpnState::deleting);
  EXPECT_EQ(rig.state("y"), VpnState::signalling);
  EXPECT_EQ(rig.state("z"), VpnState::deleting);
}

TEST(Lifecycle, ATeardownThatFailsStaysBookedAndIsAskedForAgain) {
  Rig rig{{"A", "B"}};
  rig.provide(rig.vpn("acme", "AB", 100));
  ASSERT_TRUE(rig.remove("acme"));
  rig.report("acme", Fault{"A", "no answer"});
  rig.pass(1s);
  EXPECT_EQ(rig.find("acme")->intent().generation, Generation(2));
  rig.pass(2s);
  EXPECT_EQ(rig.find("acme")->intent().generation, Generation(3));
  EXPECT_EQ(rig.find("acme")->intent().vpn.sites.size(), 2U);
  EXPECT_EQ(rig.booked("A", "B"), 100_mbps);
  rig.settle();
  EXPECT_EQ(rig.find("acme"), nullptr);
}

TEST(Lifecycle, ATeardownThatStallsIsNotedOnceAndUsesUpNoDetour) {
  Rig rig(three_ways);
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 100)));
  rig.refuse("acme", "A", "B");
  for (int round = 0; round < 3; ++round) {
    rig.report("acme", Fault{"A", "no answer"});
    rig.pass(1min);
  }
  EXPECT_EQ(rig.find("acme")->retry_state.refusals, 1);
  const auto events =
      rig.state_manager().read([](const CommittedState& committed) { return committed.events; });
  EXPECT_EQ(std::ranges::count(events, "VPN 'acme' cannot be torn down yet: router A: no answer",
                               &Event::message),
            1);
}

TEST(Lifecycle, AFaultIsStoredWithoutItsControlCharacters) {
  Rig rig{{"A", "B"}};
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 100)));
  rig.report("acme", Fault{"A", "no\0room"s, rig.lane("A", "B")});
  EXPECT_EQ(rig.find("acme")->reason, "router A: no\\x00room");
}

TEST(Restoration, ALinkOfTheNewTreeFailsWhileItsResvIsOnTheWay) {
  Rig rig(three_ways);
  rig.provide(rig.vpn("acme", "AB", 100));
  rig.set_link("A", "B", false);
  const Report too_late{rig.find("acme")->id, rig.find("acme")->intent().generation};
  rig.set_link("C", "B", false);
  ASSERT_TRUE(rig.controller().reconciler.store_update(rig.topology(), {}, {&too_late, 1}));
  EXPECT_EQ(rig.state("acme"), VpnState::signalling);
  EXPECT_EQ(rig.booked("A", "C"), 100_mbps);  // routers may still hold the route through C
  rig.settle();
  EXPECT_EQ(rig.booked("A", "B") + rig.booked("A", "C"), 0_mbps);
  EXPECT_EQ(rig.booked("A", "D"), 100_mbps);
}

TEST(Restoration, ADegradedVpnHealsWhenAnotherLeaves) {
  Rig rig({{"A", "B"}, {"A", "C", 100}, {"C", "B", 100}});
  rig.provide(rig.vpn("acme", "AB", 100));
  rig.provide(rig.vpn("other", "AC", 1));
  rig.set_link("A", "B", false);
  rig.settle();
  EXPECT_EQ(rig.state("acme"), VpnState::degraded);
  ASSERT_TRUE(rig.remove("other"));
  rig.settle();
  EXPECT_EQ(rig.state("acme"), VpnState::active);
}

TEST(Restoration, ALinkThatFlapsIsHeldDownForLongerEachTime) {
  Rig rig{{"A", "B"}};
  const auto hold_after_a_flap = [&] {
    rig.set_link("A", "B", false);
    rig.set_link("B", "A", true);
    int seconds = 0;
    for (; !rig.state_manager().snapshot().network().closed().empty() && seconds < 999; ++seconds) {
      rig.pass(1s);
    }
    return seconds;
  };
  for (const int seconds : {0, 0, 2, 4, 8}) EXPECT_EQ(hold_after_a_flap(), seconds);
  rig.pass(10min);
  EXPECT_EQ(hold_after_a_flap(), 0);
}

TEST(Maintenance, AVpnThatCouldNotLeaveADrainedLinkDoesWhenItCan) {
  Rig rig({{"A", "B"}, {"A", "C", 100}, {"C", "B", 100}});
  rig.provide(rig.vpn("acme", "AB", 100));
  rig.provide(rig.vpn("other", "AC", 1));
  EXPECT_EQ(drain(rig.state_manager(), "test", {DrainTarget::Kind::link, "A-B"})->stuck.size(), 1U);
  EXPECT_TRUE(rig.replace(rig.vpn("acme", "AB", 99.5)));
  ASSERT_TRUE(rig.remove("other"));
  rig.settle();
  EXPECT_EQ(rig.booked("A", "B"), 0_mbps);
}

TEST(Maintenance, ALinkIsReplacedByANewOneMakeBeforeBreak) {
  Rig rig({{"A", "X"}, {"X", "B"}});
  rig.provide(rig.vpn("acme", "AB", 100));
  const Topology target = make_topology({{"B", "A"}});
  ASSERT_TRUE(set_topology(rig.state_manager(), "test", target));
  EXPECT_EQ(rig.booked("A", "X"), 100_mbps);
  EXPECT_EQ(rig.booked("A", "B"), 100_mbps);
  rig.settle();
  EXPECT_EQ(*rig.topology(), target);
}

TEST(Maintenance, OnlyAsManyLeaveAShrunkLinkAsMust) {
  Rig rig(three_ways);
  for (const char* name : {"x", "y", "z"}) rig.provide(rig.vpn(name, "AB", 300));
  std::vector<LinkSpec> shrunk = three_ways;
  shrunk[0].mbps = 600;
  EXPECT_EQ(set_topology(rig.state_manager(), "test", make_topology(shrunk))->moved.size(), 1U);
  ASSERT_TRUE(rig.create(rig.vpn("new", "AB", 1)));
  rig.settle();
  EXPECT_EQ(rig.booked("A", "B"), 600_mbps);
  EXPECT_EQ(*rig.topology(), make_topology(shrunk));
}

TEST(Maintenance, AVpnThatIsStuckOnADrainedLinkBarsOnlyATopologyWithNoRoomForIt) {
  Rig rig{{"A", "B"}};
  rig.provide(rig.vpn("acme", "AB", 100));
  ASSERT_EQ(drain(rig.state_manager(), "test", {DrainTarget::Kind::link, "A-B"})->stuck.size(), 1U);
  EXPECT_TRUE(set_topology(rig.state_manager(), "test", make_topology({{"A", "B", 100}})));
  EXPECT_FALSE(set_topology(rig.state_manager(), "test", make_topology({{"A", "B", 99}})));
}

TEST(Maintenance, ABundleLosesAComponentThatIsInUse) {
  Rig rig({{"A", "B", 100, 1, 0, 3}});
  for (const char* name : {"x", "y", "z"}) rig.provide(rig.vpn(name, "AB", 60));
  const Topology two = make_topology({{"A", "B", 100, 1, 0, 2}});
  EXPECT_EQ(set_topology(rig.state_manager(), "test", two).error().vpns.size(), 1U);
  ASSERT_TRUE(rig.remove("x"));
  rig.settle();
  ASSERT_TRUE(set_topology(rig.state_manager(), "test", two));
  rig.settle();
  EXPECT_EQ(*rig.topology(), two);
}

TEST(Maintenance, ALinkIsRemovedInTheMiddleOfAMoveAndThenEverythingGoes) {
  Rig rig(three_ways);
  rig.provide(rig.vpn("acme", "AB", 100));
  ASSERT_TRUE(drain(rig.state_manager(), "test", {DrainTarget::Kind::link, "A-B"}));
  const Topology target = make_topology({three_ways[3], three_ways[4]});
  ASSERT_TRUE(set_topology(rig.state_manager(), "test", target));
  ASSERT_TRUE(rig.remove("acme"));
  rig.settle();
  EXPECT_EQ(*rig.topology(), target);
  for (const LaneId lane : target.lane_ids()) {
    EXPECT_EQ(rig.state_manager().snapshot().ledger().on(lane), 0_mbps);
  }
}

}  // namespace
}  // namespace hydrant::test

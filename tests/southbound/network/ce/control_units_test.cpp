// Tests of the procedures in Peng's draft, from the CEs through the routers and the agent to the
// controller and back.
#include <gtest/gtest.h>

#include "tests/southbound/network/ce/scene.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;
using ce_protocol::Kind;
using ce_protocol::ResultCode;

constexpr Rates contracted{100_mbps, 100_mbps};
constexpr HoseId hose_a{1};
constexpr HoseId hose_b{2};

void transfer(Scene& scene, Bandwidth rate, std::chrono::seconds time) {
  scene.set_traffic("a", rate, {});
  scene.set_traffic("b", {}, rate);
  scene.run_for(time);
}

// Starts the CEs of a and b, and returns that of a. Site a wants to send more than its hose may
// grow to, and site b has received no traffic yet.
ce::CustomerEdge& start_greedy(Scene& scene, const ce::Policy& receiver = {}) {
  scene.start_ce("b", receiver);
  scene.run_for(1s);
  ce::CustomerEdge& sender = scene.start_ce("a");
  scene.set_traffic("a", 5000_mbps, {});
  scene.run_for(3s);
  return sender;
}

TEST(ControlUnits, ASenderRaisesBothHosesAndBothGiveThemBack) {
  Scene scene;
  const ce::CustomerEdge& sender = scene.start_ce("a");
  const ce::CustomerEdge& receiver = scene.start_ce("b");
  transfer(scene, 20_mbps, 3s);
  EXPECT_EQ(scene.hose("a"), contracted);

  transfer(scene, 400_mbps, 100s);
  EXPECT_GT(scene.hose("a").send, 400_mbps);
  EXPECT_LT(scene.hose("a").send, 440_mbps);
  EXPECT_EQ(scene.hose("a").receive, 100_mbps);
  EXPECT_GT(scene.reserved_toward_b(), 400_mbps);
  EXPECT_EQ(scene.hose("c"), contracted);
  EXPECT_EQ(sender.hose(), scene.hose("a"));
  EXPECT_EQ(receiver.hose(), scene.hose("b"));

  transfer(scene, 20_mbps, 60s);
  EXPECT_EQ(scene.hose("a"), contracted);
  EXPECT_EQ(scene.hose("b"), contracted);
  EXPECT_EQ(scene.reserved_toward_b(), 100_mbps);
}

TEST(ControlUnits, AHoseStopsAtItsMaximum) {
  Scene scene;
  EXPECT_EQ(start_greedy(scene).problem(), "");
  EXPECT_EQ(scene.hose("a").send, 800_mbps);
  EXPECT_EQ(scene.hose("b").receive, 800_mbps);
}

TEST(ControlUnits, AFarCeThatHasLessGrantsAPart) {
  Scene scene;
  const ce::CustomerEdge& sender = start_greedy(scene, {.receive_limit = 250_mbps});
  EXPECT_EQ(scene.hose("a").send, 250_mbps);
  EXPECT_EQ(scene.hose("b").receive, 250_mbps);
  EXPECT_NE(sender.problem().find("receiving CEs"), std::string::npos);
}

TEST(ControlUnits, ANetworkThatHasLessGrantsAPart) {
  Scene scene(300);
  const ce::CustomerEdge& sender = start_greedy(scene);
  EXPECT_GT(scene.reserved_toward_b(), 298_mbps);
  EXPECT_EQ(scene.hose("a").send, scene.reserved_toward_b());
  EXPECT_EQ(sender.problem(), "the network has no more room");
}

TEST(ControlUnits, AChangeBelowTheThresholdIsNotAskedFor) {
  Scene scene;
  scene.start_ce("a", {.threshold = 100_mbps});
  scene.set_traffic("a", 130_mbps, {});
  scene.run_for(5s);
  EXPECT_EQ(scene.hose("a"), contracted);
  scene.set_traffic("a", 200_mbps, {});
  scene.run_for(2s);
  EXPECT_GT(scene.hose("a").send, 200_mbps);

  scene.set_traffic("a", 1_mbps, {});
  scene.run_for(2min);
  EXPECT_EQ(scene.hose("a").send, contracted.send);
}

TEST(ControlUnits, AReceiverThatIsSilentLeavesItsShareToTheOthers) {
  Scene scene;
  scene.start_ce("b");
  scene.run_for(1s);
  scene.start_ce("a", {.receivers = {hose_b, HoseId(3)}});
  scene.set_traffic("a", 5000_mbps, {});
  scene.run_for(12s);
  EXPECT_GT(scene.hose("a").send, 790_mbps);
  EXPECT_EQ(scene.hose("c"), contracted);
}

TEST(ControlUnits, ARestartedSenderCanUseAReceiveHoseThatIsStillLarge) {
  Scene scene;
  start_greedy(scene);
  scene.start_ce("a");
  scene.run_for(3s);
  EXPECT_EQ(scene.hose("a"), contracted);
  scene.set_traffic("a", 5000_mbps, {});
  scene.run_for(12s);
  EXPECT_EQ(scene.hose("a").send, 800_mbps);
}

TEST(ControlUnits, LossRepeatsAndRestartsDoNoHarm) {
  Scene scene;
  scene.loss_and_duplication = 0.25;
  scene.world().lab().network().set_impairments({.loss = 0.1, .duplication = 0.1});
  scene.start_ce("a", {.receivers = {hose_b}});
  scene.start_ce("b");
  for (int round = 0; round < 4; ++round) {
    transfer(scene, 400_mbps, 2s);
    round % 2 == 0 ? scene.world().start_controller() : scene.world().start_agent();
    transfer(scene, 400_mbps, 120s);
    EXPECT_GT(scene.hose("a").send, 400_mbps);
    EXPECT_LT(scene.hose("a").send, 440_mbps);
    transfer(scene, 20_mbps, 90s);
    EXPECT_EQ(scene.hose("a"), contracted);
    EXPECT_EQ(scene.hose("b"), contracted);
  }
}

TEST(ControlUnits, ACeWithAnotherSitesKeyIsRefused) {
  Scene scene;
  const ce::CustomerEdge& ce = scene.start_ce("a", {}, scene.key("b"));
  scene.set_traffic("a", 400_mbps, {});
  scene.run_for(6s);
  EXPECT_TRUE(ce.is_rejected());
  EXPECT_EQ(scene.hose("a"), contracted);
}

TEST(CeRequestHandler, ARepeatIsAnsweredAndNotGrantedAgainEvenByTheNextController) {
  Scene scene;
  const ce_protocol::Datagram increase =
      scene.sealed("a", {.kind = Kind::increase, .number = 5, .entries = {{hose_a, 50_mbps}}});
  for (int i = 0; i < 2; ++i) {
    EXPECT_EQ(ce_protocol::total_of(scene.exchange("a", increase)->entries), 50_mbps);
  }
  scene.exchange("a", ce_protocol::Message{.number = 6});
  EXPECT_EQ(scene.exchange("a", increase)->result_code, ResultCode::stale);
  scene.world().start_controller();
  EXPECT_EQ(scene.exchange("a", increase)->result_code, ResultCode::stale);
  EXPECT_EQ(scene.hose("a"), (Rates{150_mbps, 100_mbps}));
}

TEST(CeRequestHandler, AnothersHoseMovesOnlyAsFarAsItsCeConsentedAndOnlyOnce) {
  Scene scene;
  scene.start_ce("b");
  scene.run_for(1s);
  std::uint64_t number = 0;
  const auto ask = [&](Kind kind, std::vector<ce_protocol::Entry> entries) {
    const HoseId to = kind == Kind::application ? entries[0].ce : ce_protocol::provider_address;
    return scene
        .exchange("a", {.kind = kind, .number = ++number, .destination = to, .entries = entries})
        ->result_code;
  };
  const ce_protocol::Entry step{hose_b, 50_mbps};
  EXPECT_EQ(ask(Kind::increase, {step}), ResultCode::forbidden);
  ask(Kind::application, {step});
  EXPECT_EQ(ask(Kind::increase, {step, step}), ResultCode::forbidden);
  EXPECT_EQ(scene.hose("b"), contracted);

  ask(Kind::application, {step});
  EXPECT_EQ(ask(Kind::increase, {step}), ResultCode::done);
  EXPECT_EQ(ask(Kind::increase, {step}), ResultCode::forbidden);
  EXPECT_EQ(ask(Kind::decrease_receive, {step}), ResultCode::forbidden);
  EXPECT_EQ(scene.hose("b"), (Rates{100_mbps, 150_mbps}));
}

TEST(CeRequestHandler, NoMessageRaisesOnesOwnReceiveHoseOrGoesBelowTheContract) {
  Scene scene;
  const std::vector<ce_protocol::Entry> own{{hose_a, 300_mbps}};
  scene.exchange("a",
                 {.kind = Kind::application, .number = 1, .destination = hose_a, .entries = own});
  scene.exchange("a", {.kind = Kind::application,
                       .is_ack = true,
                       .number = 1,
                       .destination = hose_a,
                       .entries = own,
                       .ceiling = 800_mbps});
  scene.exchange("a", {.kind = Kind::increase, .number = 2, .entries = own});
  EXPECT_EQ(scene.hose("a"), (Rates{400_mbps, 100_mbps}));

  const auto ack = scene.exchange(
      "a", {.kind = Kind::decrease_send, .number = 3, .entries = {{hose_a, 390_mbps}}});
  EXPECT_EQ(ack->entries, own);
  EXPECT_EQ(scene.hose("a"), contracted);
}

ChangeResult<UsageTracker::Outcome> measure(Scene& scene,
                                            const std::vector<UsageTracker::Reading>& readings) {
  auto outcome = scene.world().controller().usage_tracker.report({{"test"}, "acme"}, readings);
  scene.world().settle();
  return outcome;
}

TEST(UsageTracker, AHoseWithoutRoomGetsAPartAndHoldsNoOtherBack) {
  Scene scene(300);
  const auto outcome =
      measure(scene, {{"a", {5000_mbps, {}}}, {"b", {{}, 5000_mbps}}, {"c", {{}, 5000_mbps}}});
  EXPECT_EQ(outcome->wanted[1].receive, 800_mbps);
  EXPECT_EQ(scene.hose("a").send, 800_mbps);
  EXPECT_EQ(scene.hose("c").receive, 800_mbps);
  EXPECT_GT(scene.hose("b").receive, 298_mbps);
  EXPECT_LE(scene.hose("b").receive, 300_mbps);
}

TEST(UsageTracker, ASampleWithATimeCountsOnceAndTheHistoryIsBounded) {
  Scene scene;
  UsageTracker& usage_tracker = scene.world().controller().usage_tracker;
  const UsageTracker::Reading timed{"a", {200_mbps, {}}, scene.world().now()};
  measure(scene, {timed});
  measure(scene, {timed});
  ASSERT_EQ(usage_tracker.history(*scene.record(), scene.site("a")).size(), 1);
  measure(scene, std::vector<UsageTracker::Reading>(1000, {"a", {200_mbps, {}}}));
  EXPECT_EQ(usage_tracker.history(*scene.record(), scene.site("a")).size(),
            UsageTracker::kept_samples);
}

TEST(UsageTracker, OneBadReadingVoidsTheWholeReport) {
  Scene scene;
  const UsageTracker::Reading good{"a", {500_mbps, {}}};
  EXPECT_EQ(measure(scene, {good, {"z"}}).error().error.kind, ErrorKind::not_found);
  EXPECT_EQ(measure(scene, {good, {"b", {}, scene.world().now() + 1h}}).error().error.kind,
            ErrorKind::invalid);
  EXPECT_EQ(scene.hose("a"), contracted);
  EXPECT_TRUE(
      scene.world().controller().usage_tracker.history(*scene.record(), scene.site("a")).empty());
}

bool request_hose(Scene& scene, HoseRequest::Kind kind, const char* pe, int hose, Rates sizes) {
  const ChangeResult<> granted = scene.world().controller().hose_requests.grant(
      {kind, pe, scene.record()->id, HoseId(hose), sizes});
  scene.world().settle();
  return granted.has_value();
}

TEST(HoseRequestHandler, AreRefusedUnlessTheOperatorTrustsThem) {
  Scene scene;
  EXPECT_FALSE(request_hose(scene, HoseRequest::Kind::resize, "A", 1, {200_mbps, 300_mbps}));
  EXPECT_EQ(scene.hose("a"), contracted);
}

TEST(HoseRequestHandler, ATrustedCeJoinsResizesAndQuitsAtItsOwnPe) {
  using enum HoseRequest::Kind;
  Scene scene(10'000, {.trusts_rsvp_ces = true});
  const Rates sizes{200_mbps, 300_mbps};
  EXPECT_FALSE(request_hose(scene, resize, "B", 1, sizes));
  EXPECT_FALSE(request_hose(scene, resize, "A", 1, {900_mbps, 100_mbps}));
  EXPECT_TRUE(request_hose(scene, resize, "A", 1, sizes));
  EXPECT_EQ(scene.hose("a"), sizes);

  EXPECT_FALSE(request_hose(scene, join, "B", 9, sizes));
  EXPECT_TRUE(request_hose(scene, join, "B", 4, sizes));
  EXPECT_EQ(scene.reserved_toward_b(), 300_mbps);
  EXPECT_TRUE(request_hose(scene, quit, "B", 4, {}));
  EXPECT_EQ(scene.reserved_toward_b(), 100_mbps);
}

}  // namespace
}  // namespace hydrant::test

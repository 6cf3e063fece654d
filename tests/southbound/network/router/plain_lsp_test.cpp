// Tests one router against RFC 2205 and RFC 3209, and with the Paths of real routers.
#include <set>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/transport/capture.hpp"
#include "tests/fixtures/paths.hpp"
#include "tests/southbound/network/router/rig.hpp"

namespace hydrant::test {
namespace {

using rsvp::Path;
using rsvp::PathErr;
using rsvp::Resv;
namespace problem = rsvp::error_value;

class PlainLsp : public testing::Test {
 protected:
  void bring_up() {
    rig.deliver("U", path);
    onward = rig.last<Path>("D");
    rig.deliver("D", resv_for(onward, 100));
    ASSERT_EQ(rig.reserved("D"), 60_mbps);
  }

  std::uint16_t problem_with(const Path& bad) {
    rig.deliver("U", bad);
    const PathErr error = rig.last<PathErr>("U");
    EXPECT_EQ(error.error.code, ErrorCode::routing_problem);
    EXPECT_EQ(error.error.node, rig.id("R"));
    EXPECT_TRUE(rig.sent<Path>("D").empty());
    return error.error.value;
  }

  Rig rig{{{"U", "R"}, {"R", "D", 100}, {"D", "E"}, {"R", "W"}, {"W", "E", 1000, 9}}};
  Path path = rig.path({"U", "R", "D", "E"}, 60_mbps);
  Path onward;
};

TEST_F(PlainLsp, TransitRecordsItselfAndSwapsLabels) {
  path.attribute->flags |= rsvp::SessionAttribute::record_labels;
  path.passed_on = {{250, 1, {1, 2, 3, 4}}};
  bring_up();
  EXPECT_EQ(onward.route, rig.route({"R", "D", "E"}));
  EXPECT_EQ(onward.senders[0].recorded,
            (Route{Hop::strict(rig.address("D", "R")), Hop::strict(rig.id("U"))}));
  EXPECT_EQ(onward.passed_on, path.passed_on);

  const rsvp::Flow flow = rig.last<Resv>("U").flows.at(0);
  EXPECT_EQ(flow.recorded,
            (Route{Hop::strict(rig.address("U", "R")), recorded(flow.label.value())}));
  EXPECT_FALSE(flow.state);
  EXPECT_EQ(rig.router.label_table().swaps.at(0).out.label, Label(100));
}

TEST_F(PlainLsp, LooseHopsAndNoRouteFollowTheCheapestWay) {
  Hop loose = Hop::strict(rig.id("E"));
  loose.loose = true;
  path.route = {path.route[0], loose};
  rig.deliver("U", path);
  EXPECT_EQ(rig.last<Path>("D").route, (Route{Hop::strict(rig.address("R", "D")), loose}));
  loose.address = rig.id("D");
  path.route.back() = loose;
  rig.deliver("U", path);
  EXPECT_EQ(rig.last<Path>("D").route, Route{loose});
  path.route.clear();
  rig.deliver("U", path);
  EXPECT_TRUE(rig.last<Path>("D").route.empty());
}

TEST_F(PlainLsp, HopMayBeAPrefixOrARouterId) {
  path.route = {Hop::strict(rig.address("U", "R")), Hop::strict(rig.id("R")),
                Hop::strict(rig.id("W"))};
  path.route[0].prefix = 31;
  rig.deliver("U", path);
  EXPECT_EQ(rig.last<Path>("W").route, Route{Hop::strict(rig.id("W"))});
}

TEST_F(PlainLsp, EachBadRouteHasItsError) {
  const auto with_route = [this](Route route) {
    Path bad = path;
    bad.route = std::move(route);
    return bad;
  };
  Hop nowhere = Hop::strict(IpAddress::v4(0xcb007101));
  EXPECT_EQ(problem_with(with_route({nowhere})), problem::bad_initial_subobject);
  EXPECT_EQ(problem_with(with_route({path.route[0], Hop::strict(rig.id("E"))})),
            problem::bad_strict_node);
  nowhere.loose = true;
  EXPECT_EQ(problem_with(with_route({path.route[0], nowhere})), problem::bad_loose_node);
  EXPECT_EQ(
      problem_with(with_route({path.route[0], {.kind = Hop::Kind::opaque, .number = 0x20040001}})),
      problem::bad_explicit_route);

  Path bad = with_route({});
  bad.session.destination = nowhere.address;
  EXPECT_EQ(problem_with(bad), problem::no_route);
  bad = path;
  bad.senders[0].recorded.push_back(Hop::strict(rig.address("W", "R")));
  EXPECT_EQ(problem_with(bad), problem::routing_loop);
  bad = path;
  bad.label_request->l3pid = 0x1234;
  EXPECT_EQ(problem_with(bad), problem::unsupported_l3pid);
  bad.label_request = {0x0896};  // lambdas
  EXPECT_EQ(problem_with(bad), problem::unsupported_encoding);
  bad.label_request = {0x0133};  // packets, switched at layer 2
  EXPECT_EQ(problem_with(bad), problem::unsupported_switching);
}

TEST_F(PlainLsp, GeneralizedRequestGetsAGeneralizedLabel) {
  path.label_request = {0x0101};
  bring_up();
  EXPECT_TRUE(rig.last<Resv>("U").flows.at(0).is_generalized);
}

TEST_F(PlainLsp, OnlyTheResvErrSaysThatTheOldReservationStands) {
  bring_up();
  rig.deliver("U", rig.path({"U", "R", "D", "E"}, 101_mbps));
  rig.deliver("D", resv_for(rig.last<Path>("D"), 100));
  EXPECT_EQ(rig.last<rsvp::ResvErr>("D").error.flags, rsvp::ErrorSpec::in_place);
  EXPECT_EQ(rig.last<PathErr>("U").error.flags, 0);
  EXPECT_EQ(rig.reserved("D"), 60_mbps);
}

TEST_F(PlainLsp, RouteThatChangesInPlaceLeavesNothingOnTheOldLink) {
  bring_up();
  rig.deliver("U", rig.path({"U", "R", "W", "E"}, 60_mbps));
  EXPECT_EQ(rig.sent<rsvp::PathTear>("D").size(), 1U);
  EXPECT_EQ(rig.sent<Path>("W").size(), 1U);
  EXPECT_EQ(rig.reserved("D"), Bandwidth());
}

TEST_F(PlainLsp, SecondTunnelIsRefusedAndASecondLspOfTheFirstShares) {
  bring_up();
  rig.deliver("U", rig.path({"U", "R", "D", "E"}, 100_mbps, 2));
  rig.deliver("D", resv_for(rig.last<Path>("D"), 101));
  EXPECT_EQ(rig.reserved("D"), 100_mbps);

  Path other = rig.path({"U", "R", "D", "E"}, 1_kbps);
  other.session.tunnel_id = 2;
  rig.deliver("U", other);
  rig.deliver("D", resv_for(rig.last<Path>("D"), 102));
  const rsvp::ErrorSpec refusal{rig.id("R"), 0, ErrorCode::admission_control,
                                problem::bandwidth_unavailable};
  EXPECT_EQ(rig.last<PathErr>("U").error, refusal);
  EXPECT_EQ(rig.last<rsvp::ResvErr>("D").error, refusal);
  EXPECT_EQ(rig.router.summary().labels, 2U);
}

TEST_F(PlainLsp, TearsPassOnlyFromTheRecordedHop) {
  bring_up();
  rig.deliver("W", rsvp::tear_of(path));
  rig.deliver("W", rsvp::tear_of(resv_for(onward, 100)));
  EXPECT_EQ(rig.reserved("D"), 60_mbps);

  rig.deliver("D", rsvp::tear_of(resv_for(onward, 100)));
  EXPECT_EQ(rig.sent<rsvp::ResvTear>("U").size(), 1U);
  EXPECT_EQ(rig.router.summary(), (router::Summary{.path_states = 1}));
  rig.deliver("U", rsvp::tear_of(path));
  EXPECT_EQ(rig.sent<rsvp::PathTear>("D").size(), 1U);
  EXPECT_TRUE(rig.sent<PathErr>("U").empty());
  EXPECT_EQ(rig.router.summary(), router::Summary());
}

TEST_F(PlainLsp, TearWithAGenerationIsConfirmedEvenIfDownstreamNeverDoes) {
  bring_up();
  rsvp::PathTear tear = rsvp::tear_of(path);
  tear.generation = Generation(1);
  rig.deliver("U", tear);
  EXPECT_TRUE(rig.sent<PathErr>("U").empty());
  rig.run_for(15s);
  EXPECT_EQ(rig.last<PathErr>("U").error.flags, rsvp::ErrorSpec::path_state_removed);
}

TEST_F(PlainLsp, ErrorsAndConfirmationsTravelHopByHop) {
  bring_up();
  const rsvp::ErrorSpec cause{rig.id("E"), 0, ErrorCode::preempted};
  rig.deliver(
      "D",
      PathErr{.session = path.session, .error = cause, .senders = rsvp::tear_of(path).senders});
  EXPECT_EQ(rig.last<PathErr>("U").error, cause);

  Resv resv = resv_for(onward, 100);
  rig.deliver("U", rsvp::ResvErr{resv.session, {}, cause, resv.style, resv.flows});
  EXPECT_EQ(rig.last<rsvp::ResvErr>("D").error, cause);

  resv.confirm = rig.id("E");
  rig.deliver("D", resv);
  EXPECT_EQ(rig.last<Resv>("U").confirm, rig.id("E"));
  rig.deliver("U",
              rsvp::ResvConf{resv.session, {rig.id("U")}, rig.id("E"), resv.style, resv.flows});
  EXPECT_EQ(rig.sent<rsvp::ResvConf>("D").size(), 1U);
}

TEST_F(PlainLsp, HeadEndConfirmsAReservationThatAsksForIt) {
  path.senders[0].sender.address = rig.id("R");
  rig.deliver("agent", path);
  Resv resv = resv_for(rig.last<Path>("D"), 100);
  resv.confirm = rig.id("E");
  rig.deliver("D", resv);
  EXPECT_EQ(rig.last<rsvp::ResvConf>("D").error.node, rig.id("R"));
}

TEST_F(PlainLsp, UnknownObjectsOfResvsAndTearsArePassedOn) {
  bring_up();
  Resv resv = resv_for(onward, 100);
  resv.passed_on = {{250, 1, {1, 2, 3, 4}}};
  rig.deliver("D", resv);
  EXPECT_EQ(rig.last<Resv>("U").passed_on, resv.passed_on);
  rsvp::PathTear tear = rsvp::tear_of(path);
  tear.passed_on = resv.passed_on;
  rig.deliver("U", tear);
  EXPECT_EQ(rig.last<rsvp::PathTear>("D").passed_on, resv.passed_on);
}

TEST_F(PlainLsp, ResvThatHasBeenHereBeforeIsALoop) {
  rig.deliver("U", path);
  Resv resv = resv_for(rig.last<Path>("D"), 100);
  resv.flows[0].recorded = {Hop::strict(rig.id("R"))};
  rig.deliver("D", resv);
  EXPECT_EQ(rig.last<rsvp::ResvErr>("D").error.value, problem::routing_loop);
  EXPECT_EQ(rig.reserved("D"), Bandwidth());
}

TEST_F(PlainLsp, ResvWithoutAPathIsRefused) {
  rig.deliver("D", resv_for(path, 100));
  EXPECT_EQ(rig.last<rsvp::ResvErr>("D").error.code, ErrorCode::no_path);
  EXPECT_EQ(rig.router.summary(), router::Summary());
}

TEST_F(PlainLsp, StateThatIsNotRefreshedExpires) {
  bring_up();
  for (int refresh = 0; refresh < 6; ++refresh) {
    rig.run_for(29s);
    rig.deliver("U", path);
  }
  EXPECT_EQ(rig.router.summary(), (router::Summary{.path_states = 1}));
  rig.run_for(160s);
  EXPECT_EQ(rig.router.summary(), router::Summary());
  EXPECT_EQ(rig.sent<rsvp::PathTear>("D").size(), 1U);
}

TEST(Pipes, EachPairOfHosesHasASessionOfItsOwn) {
  const std::vector hoses{1, 2, 255, 256, 257, 258, 513, 4096};
  std::set<rsvp::Session> sessions;
  for (const int source : hoses) {
    for (const int destination : hoses) {
      sessions.insert(
          extensions::pipe_session({VpnId(7), HoseId(source), HoseId(destination)}, {}));
    }
  }
  EXPECT_EQ(sessions.size(), hoses.size() * hoses.size());
}

// Checks that a router answers the Path with a matching Resv. The router is given the addresses of
// the Path's next hop and destination, which makes it the egress.
void expect_a_resv_for(const Path& path) {
  const IpAddress& destination = path.session.destination;
  Rig rig({{"U", "R"}}, [&](router::Config& config) {
    config.session.address = destination;
    if (!path.route.empty() && path.route[0].address != destination) {
      config.interfaces.push_back({path.route[0].address, path.hop.address, {}, {{}}});
    }
  });
  rig.deliver("agent", path);
  const Resv resv = rig.last<Resv>("agent");
  const rsvp::SenderDescriptor& sender = path.senders[0];
  EXPECT_EQ(resv.session, path.session);
  EXPECT_EQ(resv.hop.handle, path.hop.handle);
  EXPECT_EQ(resv.flows.at(0).filter, sender.sender);
  EXPECT_EQ(resv.flows[0].flowspec.value().rate, sender.tspec->rate);
  EXPECT_EQ(resv.flows[0].label.has_value(), path.label_request.has_value());
  const bool asks_for_labels =
      path.attribute && (path.attribute->flags & rsvp::SessionAttribute::record_labels) != 0;
  EXPECT_EQ(resv.flows[0].recorded.empty(), sender.recorded.empty() && !asks_for_labels);
}

TEST(RealRouters, TheirPathsAreAnsweredWithAProperResv) {
  const auto folder = shared_file("data/captures");
  if (!folder) GTEST_SKIP() << "needs the public captures: set HYDRANT_SHARED";
  std::size_t answered = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(*folder)) {
    if (!file.is_regular_file()) continue;
    SCOPED_TRACE(file.path().string());
    const auto visit = [&](const transport::CapturedPacket& captured) {
      const auto message =
          captured.packet.and_then([](const auto& packet) { return rsvp::decode(packet.payload); });
      const Path* path = message ? std::get_if<Path>(&*message) : nullptr;
      if (path == nullptr || path->session.kind == rsvp::Session::Kind::p2mp) return;
      expect_a_resv_for(*path);
      ++answered;
    };
    EXPECT_TRUE(transport::read_capture(file.path(), visit));
  }
  EXPECT_GE(answered, 20U);
}

}  // namespace
}  // namespace hydrant::test

// Tests of the standard profile. Each test plays the part of another vendor's head-end.
#include <algorithm>

#include "southbound/rsvp/codec/codec.hpp"
#include "tests/southbound/rsvp/driver/bench.hpp"

namespace hydrant::test {
namespace {

using rsvp::ErrorCode;

//   A - B - C - D, and one pipe from A to D.
class PlainHeadEnd : public testing::Test {
 protected:
  PlainHeadEnd() {
    agent.set_topology(topology);
    want(10);
    first = paths.at(0);
    reserve({first}, 100);
  }

  void want(double mbps) {
    const Vpn vpn = make_vpn(*topology, Model::pipe, {{"a", "A", mbps, 0}, {"d", "D", 0, mbps}});
    const Plan plan = Planner(*topology).plan(vpn, FreeCapacity(*topology)).value();
    generation = generation.next();
    agent.submit({VpnId(1), generation, true, vpn, plan.trees});
    paths.clear();
    run_for(2s);
  }

  void run_for(session::Duration time) {
    for (const session::Time end = now + time; now < end; now += 50ms) {
      for (const rsvp::Packet& packet : agent.flush(now)) {
        const auto message = rsvp::decode(packet.payload);
        if (!message) continue;
        if (const auto* path = std::get_if<rsvp::Path>(&*message)) paths.push_back(*path);
        if (const auto* tear = std::get_if<rsvp::PathTear>(&*message)) tears.push_back(*tear);
      }
      for (const Report& each : agent.take_output().reports) report = each;
    }
  }

  void send(const rsvp::Message& message) {
    agent.receive({.source = id("A"),
                   .destination = rsvp_driver::default_address,
                   .payload = rsvp::encode(message).value()},
                  now);
    run_for(100ms);
  }

  rsvp::Resv resv_for(const std::vector<rsvp::Path>& answered, unsigned label) {
    rsvp::Resv resv{.session = answered.front().session,
                    .hop = {id("A")},
                    .style = rsvp::Style::shared_explicit};
    for (const rsvp::Path& path : answered) {
      resv.flows.push_back({.filter = path.senders.front().sender, .label = rsvp::Label(label++)});
    }
    resv.flows.front().flowspec = answered.back().senders.front().tspec;
    return resv;
  }

  void reserve(const std::vector<rsvp::Path>& answered, unsigned label) {
    send(resv_for(answered, label));
  }

  void fail_at(const char* router, int code, std::uint16_t value) {
    send(rsvp::PathErr{
        .session = first.session,
        .error = {.node = id(router), .code = static_cast<ErrorCode>(code), .value = value},
        .senders = rsvp::tear_of(first).senders});
  }

  IpAddress id(const char* name) { return topology->node(*topology->find_node(name)).router_id; }
  LaneId lane(const char* from, const char* to) { return lane_between(*topology, from, to); }
  std::vector<LaneId> whole_route() { return {lane("A", "B"), lane("B", "C"), lane("C", "D")}; }

  std::shared_ptr<const Topology> topology =
      std::make_shared<const Topology>(make_topology({{"A", "B"}, {"B", "C"}, {"C", "D"}}));
  rsvp_driver::RsvpEngine agent{{.profile = rsvp_driver::Profile::standard}};
  session::Time now{1h};
  Generation generation;
  std::vector<rsvp::Path> paths;
  std::vector<rsvp::PathTear> tears;
  rsvp::Path first;
  Report report;
};

TEST_F(PlainHeadEnd, ItsLabelIsReported) {
  EXPECT_FALSE(report.fault);
  EXPECT_EQ(report.labels, (std::vector<HeadEndLabel>{{HoseId(1), HoseId(2), 100}}));
}

TEST_F(PlainHeadEnd, APlainPathErrBlamesTheLinkThatLeavesItsNode) {
  struct Row {
    int code;
    std::uint16_t value;
    FaultKind kind;
  };
  for (const auto& [code, value, kind] :
       {Row{24, 5, FaultKind::link_down}, Row{2, 5, FaultKind::refused},
        Row{34, 1, FaultKind::link_down}, Row{1, 2, FaultKind::refused},
        Row{25, 3, FaultKind::link_down}, Row{25, 7, FaultKind::link_down}}) {
    SCOPED_TRACE(fmt::format("{}/{}", code, value));
    const std::size_t torn = tears.size();
    fail_at("A", code, value);
    EXPECT_EQ(report.fault.value().kind, kind);
    EXPECT_EQ(report.fault->suspects, std::vector{lane("A", "B")});

    // The next generation is a new LSP, and the old one stays until that is up.
    want(10);
    EXPECT_NE(paths.at(0).senders.front().sender.lsp, first.senders.front().sender.lsp);
    EXPECT_EQ(tears.size(), torn);
    first = paths.at(0);
    reserve({first}, 200);
    EXPECT_FALSE(report.fault);
    EXPECT_EQ(tears.size(), torn + 1);
  }
}

TEST_F(PlainHeadEnd, NodeMaintenanceBlamesBothLinksOfTheNode) {
  fail_at("B", 25, 8);
  EXPECT_EQ(report.fault.value().suspects, (std::vector{lane("A", "B"), lane("B", "C")}));
}

TEST_F(PlainHeadEnd, AResvDoesNotEndARequestToMove) {
  fail_at("B", 25, 3);
  reserve({first}, 100);
  EXPECT_EQ(report.fault.value().suspects, std::vector{lane("B", "C")});
}

TEST_F(PlainHeadEnd, ASecondFaultAddsItsSuspects) {
  fail_at("A", 24, 5);
  fail_at("C", 24, 5);
  EXPECT_EQ(report.fault.value().suspects, (std::vector{lane("A", "B"), lane("C", "D")}));
}

TEST_F(PlainHeadEnd, RefreshesOfTheOldLspDoNotPutOffTheTimeoutOfTheNewOne) {
  want(20);
  for (int refresh = 0; refresh < 5; ++refresh) {
    run_for(5s);
    reserve({first}, 100);
  }
  EXPECT_EQ(report.fault.value().reason, "its LSP to D has had no answer");
  EXPECT_EQ(report.labels.at(0).label, 100U);
}

TEST_F(PlainHeadEnd, OtherNoticesAreNoFault) {
  fail_at("B", 25, 1);
  EXPECT_FALSE(report.fault);
}

TEST_F(PlainHeadEnd, AResvTearCastsSuspicionOnTheWholeRouteAtOnce) {
  send(rsvp::tear_of(resv_for({first}, 100)));
  EXPECT_EQ(report.fault.value().kind, FaultKind::link_down);
  EXPECT_EQ(report.fault->suspects, whole_route());
}

TEST_F(PlainHeadEnd, APipeIsResizedUnderANewLspIdAndALaterFailureIsStillSeen) {
  want(20);
  const rsvp::Path second = paths.at(0);
  EXPECT_EQ(second.session, first.session);
  EXPECT_NE(second.senders.front().sender.lsp, first.senders.front().sender.lsp);
  EXPECT_TRUE(tears.empty());

  reserve({first, second}, 100);
  EXPECT_EQ(tears.at(0).senders.front().sender, first.senders.front().sender);
  EXPECT_EQ(report.labels.at(0).label, 101U);
  run_for(3min);  // the head-end sends no refresh, so the reservation expires
  EXPECT_EQ(report.fault.value().suspects, whole_route());
}

}  // namespace
}  // namespace hydrant::test

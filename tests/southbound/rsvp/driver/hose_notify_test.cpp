// Tests of the procedures in Wang's draft, figure by figure, as begun by the agent and by a CE.
#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/extensions/state_sync.hpp"
#include "tests/southbound/rsvp/driver/bench.hpp"

namespace hydrant::test {
namespace {

using rsvp::HoseNotify;
using rsvp::HoseResizing;
using Kind = HoseRequest::Kind;
using Reason = rsvp::VpnNack::Reason;

constexpr VpnId acme{7};
const IpAddress branch_ce = IpAddress::v4(0xc6336401);
const IpAddress other_ce = IpAddress::v4(0xc6336402);

// In these tests a CE sends each message once, and acknowledges nothing.
class Wang : public testing::Test {
 protected:
  explicit Wang(lab::SimulationOptions options = {})
      : bench({{"A", "P", 100, 1, 2}, {"P", "B", 100, 1, 1.5}, {"P", "C"}}, std::move(options)) {
    bench.simulation.set_external_receiver([this](const rsvp::Packet& packet) {
      if (auto message = rsvp::decode(packet.payload)) heard_.push_back(std::move(*message));
    });
  }

  void want(double a_send, double b_receive, std::size_t sites = 2) {
    Vpn vpn = make_vpn(bench.topology(), Model::vpn_specific,
                       {{"a", "A", a_send, 10}, {"b", "B", 10, b_receive}, {"c", "C", 1, 1}});
    vpn.sites.resize(sites);
    vpn.sites[0].dynamic = {1000_mbps, 1000_mbps};
    bench.want(acme.value(), bench.layout(vpn));
    pass_time();
  }

  void send(HoseNotify::Body body, std::string_view pe = "A", const IpAddress& ce = branch_ce,
            VpnId group = acme) {
    const HoseNotify notify{std::move(body), extensions::vpn_session(group)};
    bench.network().inject({.source = ce,
                            .destination = bench.topology().node(bench.node(pe)).router_id,
                            .payload = rsvp::encode(notify).value()},
                           bench.simulation.now());
    pass_time();
  }

  void join_as_a() {
    want(30, 50);
    send(rsvp::VpnRequest{acme, HoseId(1), {30_mbps, 10_mbps}, branch_ce, 2});
    ASSERT_EQ(heard<rsvp::VpnAck>().size(), 1U);
  }

  // Returns the messages of one kind that the CEs have been sent since the last call.
  template <typename Body>
  std::vector<Body> heard() {
    std::vector<Body> found;
    std::erase_if(heard_, [&](const rsvp::Message& message) {
      const Body* body = nullptr;
      if constexpr (std::is_same_v<Body, rsvp::ResvErr>) {
        body = std::get_if<Body>(&message);
      } else if (const auto* notify = std::get_if<HoseNotify>(&message)) {
        body = std::get_if<Body>(&notify->body);
      }
      if (body != nullptr) found.push_back(*body);
      return body != nullptr;
    });
    return found;
  }

  void pass_time() {
    bench.simulation.run_for(2s);
    bench.take_output();
  }

  [[nodiscard]] const router::VpnHoses* state_at(std::string_view pe) {
    return bench.network().router(bench.node(pe))->hoses_of(acme);
  }

  Bench bench;

 private:
  std::vector<rsvp::Message> heard_;
};

// Records the kinds of message between the agent and the PEs, in order of first appearance.
class MessageLog {
 public:
  explicit MessageLog(Bench& bench) : bench_(bench) {
    bench.network().set_tap([this](const rsvp::Packet& packet, session::Time) { note(packet); });
  }
  ~MessageLog() { bench_.network().set_tap({}); }

  std::vector<std::string> take() { return std::exchange(steps_, {}); }

 private:
  void note(const rsvp::Packet& packet);

  Bench& bench_;
  std::vector<std::string> steps_;
};

std::string step_of(const rsvp::Message& message) {
  if (std::holds_alternative<rsvp::Path>(message)) return "Path";
  if (std::holds_alternative<rsvp::Resv>(message)) return "Resv";
  if (std::holds_alternative<rsvp::ResvErr>(message)) return "ResvErr";
  const auto* notify = std::get_if<HoseNotify>(&message);
  if (notify == nullptr || extensions::state_sync_started_by(*notify) ||
      extensions::state_sync_ended_by(*notify))
    return {};
  if (const auto* resizing = std::get_if<HoseResizing>(&notify->body)) {
    return "Hose_Resizing " + std::to_string(static_cast<int>(resizing->type));
  }
  return std::array{
      "VPN_Request", "VPN_ACK", "VPN_NACK", "Rerouting_ACK", "", ""}[notify->body.index()];
}

void MessageLog::note(const rsvp::Packet& packet) {
  if (packet.source != rsvp_driver::default_address &&
      packet.destination != rsvp_driver::default_address)
    return;
  const rsvp::Frame frame = rsvp::split(packet.payload, rsvp::CodePoints::wide).value();
  for (const ByteView bytes :
       frame.bundled.empty() ? std::vector{ByteView(packet.payload)} : frame.bundled) {
    const auto message = rsvp::decode(bytes);
    const std::string step = message ? step_of(*message) : "";
    if (!step.empty() && std::ranges::count(steps_, step) == 0) steps_.push_back(step);
  }
}

TEST_F(Wang, AgentFollowsFiguresTwoThreeAndFive) {
  using Steps = std::vector<std::string>;
  bench.settle();  // so that the first audit is over
  MessageLog messages(bench);
  want(30, 50);
  EXPECT_EQ(messages.take(), (Steps{"VPN_Request", "VPN_ACK", "Path", "Resv"}));
  want(40, 50);
  EXPECT_EQ(messages.take(),
            (Steps{"Hose_Resizing 1", "Hose_Resizing 2", "Path", "Resv", "Rerouting_ACK"}));
  EXPECT_EQ(state_at("A")->hoses.at(HoseId(1)).sizes.send, 40_mbps);
  want(200, 200);
  EXPECT_EQ(messages.take().at(3), "ResvErr");
}

TEST_F(Wang, CeJoinsOnceTheControllerHasAgreed) {
  want(30, 50);
  send(rsvp::VpnRequest{acme, HoseId(3), {1_mbps, 1_mbps}, branch_ce, 3}, "C");
  EXPECT_EQ(bench.requests, (std::vector<Bench::Request>{
                                {Kind::join, acme, HoseId(3), bench.node("C"), {1_mbps, 1_mbps}}}));
  EXPECT_EQ(state_at("C"), nullptr);

  want(30, 50, 3);
  EXPECT_EQ(heard<rsvp::VpnAck>().at(0).hose, HoseId(3));
  EXPECT_EQ(heard<rsvp::ReroutingAck>(), (std::vector<rsvp::ReroutingAck>{{acme, 3}}));
  EXPECT_TRUE(bench.is_real());
}

TEST_F(Wang, CeResizesAndHearsWhenThatIsReal) {
  join_as_a();
  send(HoseResizing{HoseResizing::Type::active, acme, HoseId(1), {45_mbps, 10_mbps}});
  EXPECT_EQ(bench.requests.at(0).kind, Kind::resize);
  EXPECT_EQ(bench.reserved("A", "P"), 30_mbps);
  want(45, 50);
  EXPECT_EQ(heard<HoseResizing>().at(0).type, HoseResizing::Type::inactive);
  EXPECT_EQ(heard<rsvp::ReroutingAck>().size(), 1U);
  EXPECT_EQ(bench.reserved("A", "P"), 45_mbps);
}

TEST_F(Wang, CeHearsOfNetworkChanges) {
  join_as_a();
  EXPECT_EQ(state_at("A")->network, (router::Nsb{100_mbps, 3500}));
  bench.want(8, bench.layout(Model::pipe, {{"x", "A", 60, 0}, {"y", "C", 0, 60}}));
  pass_time();
  EXPECT_EQ(heard<rsvp::NetInfNotify>(),
            (std::vector<rsvp::NetInfNotify>{{acme, {HoseId(1)}, 40_mbps, 3500}}));
  bench.set_link("P-B", false);
  pass_time();
  EXPECT_EQ(heard<rsvp::NetInfNotify>().at(0).max_bandwidth, Bandwidth());
}

TEST_F(Wang, CeIsToldOfInsufficientResourcesAndAsksForLess) {
  join_as_a();
  want(150, 150);
  EXPECT_EQ(heard<rsvp::ResvErr>().at(0).error.code, rsvp::ErrorCode::insufficient_resources);
  send(HoseResizing{HoseResizing::Type::active, acme, HoseId(1), {100_mbps, 10_mbps}});
  want(100, 150);
  EXPECT_EQ(heard<rsvp::ReroutingAck>().size(), 1U);
  EXPECT_TRUE(bench.is_real());
}

TEST_F(Wang, CeQuits) {
  join_as_a();
  send(rsvp::VpnNack{acme, HoseId(1), branch_ce, Reason::quit});
  EXPECT_EQ(bench.requests.at(0).kind, Kind::quit);
  bench.remove(acme.value());
  pass_time();
  EXPECT_EQ(heard<rsvp::VpnNack>().at(0).reason, Reason::quit);
  EXPECT_TRUE(bench.is_empty());
}

TEST_F(Wang, EachRefusalHasItsCode) {
  join_as_a();
  const auto refusal = [this] { return heard<rsvp::VpnNack>().at(0).reason; };
  const rsvp::HoseSizes sizes{30_mbps, 10_mbps};
  send(rsvp::VpnRequest{acme, HoseId(1), sizes, other_ce, 2}, "A", other_ce);
  EXPECT_EQ(refusal(), Reason::hose_collision);
  send(rsvp::VpnRequest{acme, HoseId(4), sizes, other_ce, 2}, "A", other_ce, VpnId(9));
  EXPECT_EQ(refusal(), Reason::vpn_collision);
  send(rsvp::VpnRequest{acme, HoseId(0), sizes, other_ce, 2}, "A", other_ce);
  EXPECT_EQ(refusal(), Reason::integrity);
  send(HoseResizing{HoseResizing::Type::active, acme, HoseId(1), sizes}, "A", other_ce);
  EXPECT_EQ(refusal(), Reason::policy);
  EXPECT_TRUE(bench.requests.empty());

  send(HoseResizing{HoseResizing::Type::active, acme, HoseId(1), {999_mbps, 10_mbps}});
  bench.refuse(bench.requests.at(0));
  pass_time();
  EXPECT_EQ(refusal(), Reason::policy);
  EXPECT_TRUE(bench.is_real());
}

TEST_F(Wang, PeIsInTheVpnsGroupWhileItHasASite) {
  const auto changes = [this] {
    return bench.network().mutable_router(bench.node("A"))->take_group_changes();
  };
  want(30, 50);
  const auto joined = changes();
  EXPECT_EQ(joined.at(0).group.text(), "239.0.0.7");
  EXPECT_TRUE(joined.at(0).is_member);
  bench.remove(acme.value());
  pass_time();
  EXPECT_FALSE(changes().at(0).is_member);
}

class WangWithAStrictPe : public Wang {
 protected:
  WangWithAStrictPe() : Wang({.network = {.hop_time = 1ms, .adjust = limit}}) {}
  static void limit(const Node&, router::Config& config) { config.largest_hose = 60_mbps; }
};

TEST_F(WangWithAStrictPe, RefusedHoseIsAFaultAndTheOldOneStays) {
  want(30, 50);
  want(61, 50);
  EXPECT_EQ(bench.report(acme.value()).value().fault,
            (Fault{"A", "it refuses hose 1: its policy forbids it"}));
  EXPECT_EQ(bench.reserved("A", "P"), 30_mbps);
  want(30, 50);
  EXPECT_TRUE(bench.is_real());
}

class WangAsDrafted : public Wang {
 protected:
  static constexpr auto draft = rsvp::CodePoints::draft;
  WangAsDrafted()
      : Wang({.network = {.session = {.code_points = draft}, .hop_time = 1ms},
              .agent = {
                  .session = {.address = rsvp_driver::default_address, .code_points = draft}}}) {}
};

TEST_F(WangAsDrafted, WholeMegabitsWorkAndOtherSizesAreRefused) {
  want(30, 50);
  want(40, 50, 3);
  EXPECT_TRUE(bench.is_real());
  EXPECT_EQ(state_at("A")->network.value().max_bandwidth, 100_mbps);
  want(40.5, 50);
  EXPECT_EQ(bench.report(acme.value()).value().fault.value().router, "A");
  bench.remove(acme.value());
  pass_time();
  EXPECT_TRUE(bench.is_empty());
}

}  // namespace
}  // namespace hydrant::test

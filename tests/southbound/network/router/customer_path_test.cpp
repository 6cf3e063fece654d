// A PE accepts a VPN's Paths only from an agent, although section 5.1 of Wang's draft has the CE
// send them.
#include "tests/southbound/network/router/rig.hpp"

namespace hydrant::test {
namespace {

// The rig has one neighbour that is not on a link, "agent". In these tests it also plays the CE.
class CustomersPath : public testing::Test {
 protected:
  static constexpr VpnId vpn{7};

  CustomersPath() {
    rig.add_hose(vpn, 1, 20_mbps, 20_mbps);
    path.senders[0].sender.address = rig.id("R");
  }

  void expect_refusal(Rig& at) const {
    at.deliver("agent", path);
    EXPECT_EQ(at.last<rsvp::PathErr>("agent").error.code, ErrorCode::policy_control);
    EXPECT_TRUE(at.sent<rsvp::Path>("D").empty());
    EXPECT_EQ(at.router.summary().path_states, 0U);
  }

  Rig rig{{{"U", "R"}, {"R", "D"}}};
  rsvp::Path path = rig.path({"U", "R", "D"}, 500_mbps);
};

TEST_F(CustomersPath, WithWangsTemplateIsRefused) {
  path.route.clear();
  path.senders[0].sender = {.kind = rsvp::Sender::Kind::extended,
                            .address = IpAddress::v4(0xc6336463),
                            .hose = HoseId(1),
                            .vpn = vpn};
  path.senders[0].sizes = {20_mbps, 20_mbps};
  expect_refusal(rig);
  path.generation = Generation(1);
  expect_refusal(rig);
}

TEST_F(CustomersPath, ThatNamesAVpnIsRefusedUnlessItHasAGeneration) {
  path.ends = {vpn, HoseId(1), HoseId(2)};
  expect_refusal(rig);
  path.generation = Generation(1);
  rig.deliver("agent", path);
  EXPECT_EQ(rig.sent<rsvp::Path>("D").size(), 1U);
}

TEST_F(CustomersPath, WithAGenerationIsRefusedWhereOnlyOthersMayBeAgents) {
  Rig guarded({{"U", "R"}, {"R", "D"}},
              [](router::Config& config) { config.session.agents = {IpAddress::v4(0xcb007101)}; });
  path.ends = {vpn, HoseId(1), HoseId(2)};
  path.generation = Generation(1);
  expect_refusal(guarded);
}

TEST_F(CustomersPath, ThatNamesNoVpnIsRefusedOnceItsSenderHasJoinedAHose) {
  rig.deliver("agent", rsvp::HoseNotify{
                           rsvp::VpnRequest{vpn, HoseId(1), {20_mbps, 20_mbps}, rig.id("U"), 2}});
  expect_refusal(rig);
}

}  // namespace
}  // namespace hydrant::test

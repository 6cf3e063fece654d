// Tests of messages that other vendors' routers send, and that Hydrant's own routers never send.
#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "tests/southbound/network/router/rig.hpp"
#include "tests/southbound/rsvp/codec/hex.hpp"

namespace hydrant::test {
namespace {

using rsvp::Path;
using rsvp::PathErr;
using rsvp::Resv;
using rsvp::Traffic;

//   U - R - D - E
class OtherVendor : public testing::Test {
 protected:
  // Has D answer R's last Path with this flowspec.
  void reserve(const Traffic& flowspec) {
    if (const auto sent = rig.sent<Path>("D"); !sent.empty()) onward = sent.back();
    Resv resv = resv_for(onward, 100);
    resv.flows[0].flowspec = flowspec;
    rig.deliver("D", resv);
  }

  Traffic flowspec_upstream() { return rig.last<Resv>("U").flows.at(0).flowspec.value(); }

  Rig rig{{{"U", "R"}, {"R", "D", 100}, {"D", "E"}}};
  Path path = rig.path({"U", "R", "D", "E"}, 60_mbps);
  Path onward;
};

// Each test of this fixture runs twice: with an ordinary LSP, and with an LSP that may merge.
class OtherVendorsLsp : public OtherVendor, public testing::WithParamInterface<bool> {
 protected:
  OtherVendorsLsp() {
    if (!GetParam()) return;
    path.lsp_attributes = rsvp::LspAttributes{rsvp::LspAttributes::merge_allowed};
    path.style = Style::shared_explicit;
  }

  void end_at_r() {
    path.session.destination = rig.id("R");
    path.route.resize(1);
  }
};

INSTANTIATE_TEST_SUITE_P(, OtherVendorsLsp, testing::Bool(),
                         [](const auto& test) { return test.param ? "Merged" : "Alone"; });

Traffic with_max_packet(Bandwidth rate, std::uint32_t max_packet) {
  Traffic traffic = Traffic::of(rate);
  traffic.max_packet = max_packet;
  return traffic;
}

TEST_P(OtherVendorsLsp, FlowspecCarriesTheLeastMtuUpstream) {
  rig.deliver("U", path);
  reserve(with_max_packet(60_mbps, 1400));
  EXPECT_EQ(flowspec_upstream(), with_max_packet(60_mbps, 1400));
  reserve(with_max_packet(60_mbps, 9000));
  EXPECT_EQ(flowspec_upstream(), with_max_packet(60_mbps, 1500));
  reserve(with_max_packet(50_mbps, 0));
  EXPECT_EQ(flowspec_upstream(), with_max_packet(50_mbps, 1500));
}

TEST_P(OtherVendorsLsp, SendersPacketSizeHoldsForASmallerReservationToo) {
  path.senders[0].tspec = with_max_packet(60_mbps, 1300);
  rig.deliver("U", path);
  reserve(Traffic::of(50_mbps));
  EXPECT_EQ(flowspec_upstream(), with_max_packet(50_mbps, 1300));
}

TEST_P(OtherVendorsLsp, EgressAnswersWithThePathMtuOfTheAdspec) {
  end_at_r();
  // This is the ADSPEC of RFC 2210, 3.3.2, with a composed MTU of 1400.
  path.senders[0].adspec =
      hex("0000000a 01000008 04000001 00000002 06000001 4b3ebc20 08000001 00000000"
          "0a000001 00000578 05000000");
  rig.deliver("U", path);
  EXPECT_EQ(flowspec_upstream(), with_max_packet(60_mbps, 1400));
}

TEST_P(OtherVendorsLsp, GuaranteedServiceIsRefusedBothWays) {
  rig.deliver("U", path);
  Traffic guaranteed = Traffic::of(60_mbps);
  guaranteed.guarantee = {guaranteed.rate, 0};
  reserve(guaranteed);
  const rsvp::ErrorSpec unsupported{rig.id("R"), 0, ErrorCode{21}, 2};
  const auto refusal = rig.last<rsvp::ResvErr>("D");
  EXPECT_EQ(refusal.error, unsupported);
  EXPECT_EQ(refusal.flows.at(0).flowspec, guaranteed);
  EXPECT_EQ(rig.last<PathErr>("U").error, unsupported);
  EXPECT_TRUE(rig.sent<Resv>("U").empty());
  EXPECT_EQ(rig.reserved("D"), Bandwidth());

  reserve(Traffic::of(60_mbps));
  reserve(guaranteed);
  EXPECT_EQ(rig.last<rsvp::ResvErr>("D").error.flags, rsvp::ErrorSpec::in_place);
  EXPECT_EQ(rig.reserved("D"), 60_mbps);
}

TEST_P(OtherVendorsLsp, NullServiceGetsALabelAndNoBandwidth) {
  path.senders[0].tspec = Traffic::null(1500);
  rig.deliver("U", path);
  reserve(Traffic::null(1400));
  EXPECT_EQ(onward.senders[0].tspec, Traffic::null(1500));
  EXPECT_EQ(flowspec_upstream(), Traffic::null(1400));
  EXPECT_EQ(rig.router.label_table().swaps.size(), 1U);
  EXPECT_EQ(rig.reserved("D"), Bandwidth());
}

TEST_P(OtherVendorsLsp, EgressAnswersNullServiceInKind) {
  end_at_r();
  path.senders[0].tspec = Traffic::null(1480);
  rig.deliver("U", path);
  EXPECT_EQ(flowspec_upstream(), Traffic::null(1480));
}

TEST_P(OtherVendorsLsp, ReceiverChoosesBetweenATokenBucketAndNullService) {
  path.senders[0].tspec->null_offer = 1450;
  rig.deliver("U", path);
  reserve(Traffic::of(60_mbps));
  EXPECT_EQ(onward.senders[0].tspec, path.senders[0].tspec);
  EXPECT_EQ(flowspec_upstream(), Traffic::of(60_mbps));
  reserve(Traffic::null(1500));
  EXPECT_EQ(flowspec_upstream(), Traffic::null(1450));
  EXPECT_EQ(rig.reserved("D"), Bandwidth());
}

TEST_P(OtherVendorsLsp, LabelsAreRecordedForAPathThatAsksWithoutARecordedRoute) {
  path.senders[0].recorded.clear();
  path.attribute->flags |= rsvp::SessionAttribute::record_labels;
  rig.deliver("U", path);
  onward = rig.last<Path>("D");
  EXPECT_TRUE(onward.senders[0].recorded.empty());

  Resv resv = resv_for(onward, 100);
  resv.flows[0].recorded = {Hop::strict(rig.id("D")), recorded(Label(100))};
  rig.deliver("D", resv);
  const rsvp::Flow flow = rig.last<Resv>("U").flows.at(0);
  EXPECT_EQ(flow.recorded, (Route{Hop::strict(rig.address("U", "R")), recorded(flow.label.value()),
                                  Hop::strict(rig.id("D")), recorded(Label(100))}));
}

TEST_P(OtherVendorsLsp, NothingIsRecordedForAPathThatAsksForNeither) {
  path.senders[0].recorded.clear();
  rig.deliver("U", path);
  reserve(Traffic::of(60_mbps));
  EXPECT_TRUE(rig.last<Resv>("U").flows.at(0).recorded.empty());
}

TEST_P(OtherVendorsLsp, PathErrGoesUpstreamWithItsUnknownTlvs) {
  rig.deliver("U", path);
  const rsvp::ErrorSpec error{rig.id("D"),
                              0,
                              ErrorCode::routing_problem,
                              5,
                              {{.type = rsvp::InterfaceTlv::Type{8}, .value = hex("c0000202")},
                               {rsvp::InterfaceTlv::Type::ipv4, rig.address("E", "D")}}};
  rig.deliver("D", PathErr{path.session, error, {}, rsvp::tear_of(path).senders});
  EXPECT_EQ(rig.last<PathErr>("U").error, error);
}

TEST_F(OtherVendor, NewLspOfAListStillExpiresOnceTheOldIsTornDown) {
  const Path next = rig.path({"U", "R", "D", "E"}, 80_mbps, 2);
  rig.deliver("U", path);
  rig.deliver("U", next);
  Resv both = resv_for(path, 100);
  both.flows[0].flowspec = next.senders[0].tspec;
  both.flows.push_back({.filter = next.senders[0].sender, .label = Label(101)});
  rig.deliver("D", both);
  rig.deliver("U", rsvp::tear_of(path));
  ASSERT_EQ(rig.reserved("D"), 80_mbps);

  for (int refresh = 0; refresh < 6; ++refresh) {
    rig.run_for(29s);
    rig.deliver("U", next);
  }
  EXPECT_EQ(rig.last<rsvp::ResvTear>("U").flows.at(0).filter, next.senders[0].sender);
  EXPECT_EQ(rig.reserved("D"), Bandwidth());
}

TEST_F(OtherVendor, LinkIsDeadWhenTheHellosOfItsFarRouterIdStop) {
  Bytes hello;
  rsvp::FrameWriter out(hello, {rsvp::MessageType::hello}, rsvp::CodePoints::wide);
  out.add(rsvp::ObjectType::hello, rsvp::Hello{.source_instance = 100});
  ASSERT_TRUE(out.finish());
  rig.router.receive({rig.interface("D"), rig.id("D"), rig.id("R"), 1, false, hello}, rig.now);
  rig.deliver("U", path);
  reserve(Traffic::of(60_mbps));
  rig.run_for(29s);
  ASSERT_EQ(rig.reserved("D"), 60_mbps);

  rig.run_for(3s);
  EXPECT_EQ(rig.reserved("D"), Bandwidth());
  EXPECT_EQ(rig.last<PathErr>("U").error.value, rsvp::error_value::no_route);
}

}  // namespace
}  // namespace hydrant::test

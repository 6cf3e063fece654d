// Tests one router against Byun's draft, and against the rules for sub-LSPs that the draft takes
// from RFC 4875.
#include "southbound/rsvp/extensions/route_tree.hpp"
#include "tests/southbound/network/router/rig.hpp"

namespace hydrant::test {
namespace {

using rsvp::Path;
using rsvp::Resv;
using Template = rsvp::Sender::Kind;

//   S, T - U - R - X - Z
//              |
//              Y
class Byun : public testing::Test {
 protected:
  static constexpr VpnId vpn{7};

  // Returns the Path of a Hose LSP from a hose at S or T to these egresses.
  [[nodiscard]] Path hose_path(Template kind, const char* head, Bandwidth rate,
                               const std::vector<std::string_view>& egresses,
                               unsigned lsp = 1) const {
    Path path = rig.path({head, "U", "R"}, rate, lsp);
    path.session =
        extensions::vpn_session(vpn, kind == Template::vpn_specific ? IpAddress() : rig.id(head));
    path.senders[0].sender = {kind, rig.id(head), rsvp::LspId(lsp), HoseId(1), rig.id(head), 1};
    std::vector<extensions::SubLspRoute> ways;
    for (const std::string_view egress : egresses) {
      std::vector<std::string_view> nodes{"U", "R"};
      if (egress == "Z") nodes.emplace_back("X");
      if (egress != "R") nodes.push_back(egress);
      ways.push_back({rig.id(egress), rig.route(nodes)});
    }
    extensions::set_sub_lsp_routes(path, ways);
    return path;
  }

  // Returns the draft's Resv: one flowspec for the whole branch, and a label for each sub-LSP.
  static Resv answer(const Path& path, Bandwidth flowspec, Style style = Style::shared_explicit) {
    Resv resv = resv_for(path, 100, style);
    rsvp::Flow& flow = resv.flows[0];
    flow.flowspec = rsvp::Traffic::of(flowspec);
    for (const rsvp::PathLeaf& leaf : path.leaves) {
      flow.leaves.push_back({leaf.destination});
      if (flow.leaves.size() > 1) flow.leaves.back().label = Label(99 + flow.leaves.size());
    }
    return resv;
  }

  Rig rig{{{"S", "U"}, {"T", "U"}, {"U", "R"}, {"R", "X"}, {"X", "Z"}, {"R", "Y", 100}}};
};

// Section 5.4: B_Hose = min(P, sum of H_s) at an egress, and M_Hose = min(P, sum of B_h_Hose).
TEST_F(Byun, HoseSpecificReservationWorkedByHand) {
  rig.add_hose(vpn, 2, 1_mbps, 4_mbps);
  rig.add_hose(vpn, 3, 1_mbps, 3_mbps);
  rig.deliver("U", hose_path(Template::hose_specific, "S", 50_mbps, {"R"}));
  EXPECT_EQ(flowspec_of(rig.last<Resv>("U")), 7_mbps);  // min(50, 4 + 3)

  rig.deliver("U", hose_path(Template::hose_specific, "S", 50_mbps, {"R", "X", "Z", "Y"}));
  rig.deliver("X", answer(rig.last<Path>("X"), 30_mbps));
  EXPECT_EQ(flowspec_of(rig.last<Resv>("U")), 37_mbps);  // min(50, 7 + 30)
  rig.deliver("Y", answer(rig.last<Path>("Y"), 20_mbps));
  EXPECT_EQ(flowspec_of(rig.last<Resv>("U")), 50_mbps);  // min(50, 7 + 30 + 20)
  EXPECT_EQ(rig.reserved("X"), 30_mbps);
  EXPECT_EQ(rig.reserved("Y"), 20_mbps);

  // A second sender's hose shares no reservation with the first.
  rig.deliver("U", hose_path(Template::hose_specific, "T", 15_mbps, {"Y"}));
  rig.deliver("Y", answer(rig.last<Path>("Y"), 15_mbps));
  EXPECT_EQ(flowspec_of(rig.last<Resv>("U")), 15_mbps);
  EXPECT_EQ(rig.reserved("Y"), 35_mbps);
}

// Section 5.4: M_VPN = min(sum of P_k, sum of B_v_VPN).
TEST_F(Byun, VpnSpecificReservationWorkedByHand) {
  rig.add_hose(vpn, 2, 1_mbps, 4_mbps);
  rig.deliver("U", hose_path(Template::vpn_specific, "S", 25_mbps, {"R", "X", "Y"}));
  rig.deliver("X", answer(rig.last<Path>("X"), 25_mbps));  // X may receive 30
  rig.deliver("Y", answer(rig.last<Path>("Y"), 20_mbps));  // and Y 20
  EXPECT_EQ(flowspec_of(rig.last<Resv>("U")), 25_mbps);    // min(25, 4 + 25 + 20)

  rig.deliver("U", hose_path(Template::vpn_specific, "T", 40_mbps, {"R", "X", "Y"}));
  rig.deliver("X", answer(rig.last<Path>("X"), 30_mbps));
  rig.deliver("Y", answer(rig.last<Path>("Y"), 20_mbps));
  EXPECT_EQ(flowspec_of(rig.last<Resv>("U")), 54_mbps);  // min(25 + 40, 4 + 30 + 20)
  EXPECT_EQ(rig.reserved("X"), 30_mbps);
  EXPECT_EQ(rig.reserved("Y"), 20_mbps);
}

TEST_F(Byun, SpokeReachesOnlyTheHubsOfAnEgress) {
  rig.add_hose(vpn, 2, 1_mbps, 4_mbps);
  rig.add_hose(vpn, 3, 1_mbps, 3_mbps, SiteRole::spoke);
  Path path = hose_path(Template::vpn_specific, "S", 50_mbps, {"R"});
  path.role = SiteRole::spoke;
  rig.deliver("U", path);
  EXPECT_EQ(rig.last<Resv>("U").flows[0].leaves.at(0).state.value().receive_total, 4_mbps);
}

TEST_F(Byun, EachSubLspHasALabelOfItsOwn) {
  rig.deliver("U", hose_path(Template::vpn_specific, "S", 10_mbps, {"X", "Z"}));
  rig.deliver("X", answer(rig.last<Path>("X"), 10_mbps));
  const rsvp::Flow flow = rig.last<Resv>("U").flows.at(0);
  const auto swaps = rig.router.label_table().swaps;
  ASSERT_EQ(swaps.size(), 2U);
  EXPECT_EQ(std::pair(swaps[0].in, swaps[0].out.label), std::pair(flow.label.value(), Label(100)));
  EXPECT_EQ(std::pair(swaps[1].in, swaps[1].out.label),
            std::pair(flow.leaves.at(1).label.value(), Label(101)));
}

TEST_F(Byun, OldAndNewHoseLspShareOnlyInTheSharedStyle) {
  for (const auto& [style, head, total] : {std::tuple(Style::shared_explicit, "S", 30_mbps),
                                           std::tuple(Style::fixed_filter, "T", 90_mbps)}) {
    for (const unsigned lsp : {1, 2}) {
      rig.deliver("U", hose_path(Template::hose_specific, head, 30_mbps, {"Y"}, lsp));
      rig.deliver("Y", answer(rig.last<Path>("Y"), 30_mbps, style));
      EXPECT_EQ(rig.last<Resv>("U").style, style);
    }
    EXPECT_EQ(rig.reserved("Y"), total);
  }
}

TEST_F(Byun, VpnTunnelTakesNoFixedFilter) {
  rig.deliver("U", hose_path(Template::vpn_specific, "S", 30_mbps, {"Y"}));
  rig.deliver("Y", answer(rig.last<Path>("Y"), 30_mbps, Style::fixed_filter));
  EXPECT_EQ(rig.last<rsvp::ResvErr>("Y").error.code, ErrorCode::conflicting_style);
  EXPECT_EQ(rig.reserved("Y"), Bandwidth());
}

TEST_F(Byun, RefusalOnOneBranchIsReportedForThatBranchAlone) {
  rig.deliver("U", hose_path(Template::vpn_specific, "S", 500_mbps, {"X", "Y"}));
  rig.deliver("X", answer(rig.last<Path>("X"), 500_mbps));
  rig.deliver("Y", answer(rig.last<Path>("Y"), 101_mbps));
  const auto error = rig.last<rsvp::PathErr>("U");
  EXPECT_EQ(error.error.code, ErrorCode::insufficient_resources);
  EXPECT_EQ(error.leaves, (std::vector<rsvp::PathLeaf>{{rig.id("Y")}}));
  const auto refusal = rig.last<rsvp::ResvErr>("Y");
  EXPECT_EQ(refusal.error.code, ErrorCode::insufficient_resources);
  EXPECT_EQ(refusal.flows.at(0).leaves, (std::vector<rsvp::ResvLeaf>{{rig.id("Y")}}));
  EXPECT_EQ(rig.last<Resv>("U").flows[0].leaves.size(), 1U);
  EXPECT_EQ(rig.router.summary().labels, 1U);
}

TEST_F(Byun, SubLspsArePrunedByOmissionAndByTear) {
  const Path all = hose_path(Template::vpn_specific, "S", 10_mbps, {"X", "Z", "Y"});
  rig.deliver("U", all);
  rig.deliver("X", answer(rig.last<Path>("X"), 10_mbps));
  rig.deliver("Y", answer(rig.last<Path>("Y"), 10_mbps));
  rig.deliver("U", hose_path(Template::vpn_specific, "S", 10_mbps, {"X", "Z"}));
  EXPECT_EQ(rig.sent<rsvp::PathTear>("Y").size(), 1U);
  EXPECT_EQ(rig.reserved("Y"), Bandwidth());

  rsvp::PathTear tear = rsvp::tear_of(all);
  tear.leaves = {{rig.id("X")}};
  rig.deliver("U", tear);
  EXPECT_EQ(rig.last<Path>("X").route, rig.route({"R", "X", "Z"}));
  EXPECT_EQ(rig.router.summary().labels, 1U);
  tear.leaves = {{rig.id("Z")}};
  rig.deliver("U", tear);
  EXPECT_EQ(rig.router.summary(), router::Summary());
}

TEST_F(Byun, PiecesOfAResvAddUpAndEndAlone) {
  rig.deliver("U", hose_path(Template::vpn_specific, "S", 10_mbps, {"X", "Z"}));
  Resv first = answer(rig.last<Path>("X"), 10_mbps);
  Resv second = first;
  first.flows[0].leaves = {{rig.id("X")}};
  second.flows[0].leaves = {{rig.id("Z")}};
  second.piece = 1;
  rig.deliver("X", first);
  rig.deliver("X", second);
  EXPECT_EQ(rig.router.summary().labels, 2U);
  rig.deliver("X", rsvp::tear_of(first));
  EXPECT_EQ(rig.last<Resv>("U").flows[0].leaves.at(0).destination, rig.id("Z"));
  EXPECT_EQ(rig.router.summary().labels, 1U);
}

// This test follows figure 2 of Byun's draft.
TEST_F(Byun, OneResvMayAnswerSeveralHoses) {
  rig.deliver("U", hose_path(Template::vpn_specific, "S", 10_mbps, {"Y"}));
  Resv merged = answer(rig.last<Path>("Y"), 25_mbps);
  rig.deliver("U", hose_path(Template::vpn_specific, "T", 20_mbps, {"Y"}));
  merged.flows.push_back(answer(rig.last<Path>("Y"), 25_mbps).flows[0]);
  merged.flows[1].flowspec.reset();
  rig.deliver("Y", merged);
  EXPECT_EQ(rig.sent<Resv>("U").size(), 2U);
  EXPECT_EQ(rig.reserved("Y"), 25_mbps);
}

TEST_F(Byun, PathForAnUnknownVpnIsTakenUpWhenItsHoseComes) {
  rig.deliver("U", hose_path(Template::vpn_specific, "S", 10_mbps, {"R"}));
  EXPECT_EQ(rig.last<rsvp::PathErr>("U").error.code, ErrorCode::unknown_vpn);
  rig.add_hose(vpn, 2, 1_mbps, 4_mbps);
  EXPECT_EQ(flowspec_of(rig.last<Resv>("U")), 4_mbps);
}

TEST_F(Byun, FlowspecHasTheLeastMtuOfTheBranchesThatAreLeft) {
  rig.deliver("U", hose_path(Template::hose_specific, "S", 10_mbps, {"X", "Y"}));
  Resv narrow = answer(rig.last<Path>("X"), 10_mbps);
  narrow.flows[0].flowspec->max_packet = 1400;
  rig.deliver("X", narrow);
  rig.deliver("Y", answer(rig.last<Path>("Y"), 10_mbps));
  EXPECT_EQ(rig.last<Resv>("U").flows.at(0).flowspec.value().max_packet, 1400U);
  rig.deliver("U", hose_path(Template::hose_specific, "S", 10_mbps, {"Y"}));
  EXPECT_EQ(rig.last<Resv>("U").flows.at(0).flowspec.value().max_packet, 1500U);
}

// This test follows sections 6.1 to 6.3 of Wang's draft.
TEST_F(Byun, WangsTemplateIsCarriedInTransitAndSharesByHose) {
  for (const char* egress : {"X", "Z"}) {
    Path path = rig.path({"U", "R", "X"}, 30_mbps);
    path.session.destination = rig.id(egress);
    path.route_hoses = rsvp::HosePair{HoseId(1), HoseId(5)};
    path.senders[0].sender = {
        .kind = Template::extended, .address = rig.id("S"), .hose = HoseId(1), .vpn = vpn};
    path.senders[0].sizes = {30_mbps, 1_mbps};
    rig.deliver("U", path);
    const Path onward = rig.last<Path>("X");
    EXPECT_EQ(onward.route_hoses, path.route_hoses);
    rig.deliver("X", resv_for(onward, 100));
  }
  EXPECT_EQ(rig.reserved("X"), 30_mbps);
}

// RFC 4875, 4.5, figure 1. Each letter is a router.
TEST(RouteCompression, FollowsTheExampleOfRfc4875) {
  const auto routes = [](const std::vector<std::string>& words) {
    std::vector<Route> all;
    for (const std::string& word : words) {
      all.emplace_back();
      for (const char ce_datagram : word) {
        all.back().push_back(Hop::strict(IpAddress::v4(ce_datagram)));
      }
    }
    return all;
  };
  auto tree = routes({"BEDCF", "BEDGJN", "BEHKO", "BEHLP", "BEHIMQ", "BEHIMQR"});
  extensions::compress(tree);
  EXPECT_EQ(tree, routes({"BEDCF", "DGJN", "EHKO", "HLP", "HIMQ", "QR"}));

  auto shuffled = routes({"BEDCF", "QR", "HIMQ", "EHKO"});
  ASSERT_TRUE(extensions::expand(shuffled));
  EXPECT_EQ(shuffled, routes({"BEDCF", "BEHIMQR", "BEHIMQ", "BEHKO"}));
  auto ring = routes({"AB", "XY", "YX"});
  EXPECT_FALSE(extensions::expand(ring));
}

}  // namespace
}  // namespace hydrant::test

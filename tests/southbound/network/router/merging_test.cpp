// Tests one router against Yasukawa's draft, section by section.
#include "tests/southbound/network/router/rig.hpp"

namespace hydrant::test {
namespace {

using rsvp::Path;
using rsvp::PathErr;
using rsvp::PathTear;
using rsvp::Resv;

//   A, B, C - R - D - E
//                 |   |
//                 F --+
class Merging : public testing::Test {
 protected:
  explicit Merging(const Rig::Adjust& adjust = {})
      : rig({{"A", "R"},
             {"B", "R"},
             {"C", "R"},
             {"R", "D", 100},
             {"D", "E"},
             {"D", "F"},
             {"F", "E"}},
            adjust) {}

  [[nodiscard]] Path mergeable(const char* ingress, Bandwidth rate, Style style) const {
    Path path = rig.path({ingress, "R", "D", "E"}, rate);
    path.session.tunnel_id = ingress[0];  // merging ignores the tunnel ID
    path.lsp_attributes = rsvp::LspAttributes{rsvp::LspAttributes::merge_allowed};
    path.style = style;
    return path;
  }

  // Has D reserve what R's last Path asks for, and returns that Path.
  Path grant() {
    Path trunk = rig.last<Path>("D");
    Resv resv = resv_for(trunk, 100, *trunk.style);
    resv.flows[0].recorded = rig.route({"R", "D", "E"});
    rig.deliver("D", resv);
    return trunk;
  }

  Path join(const char* ingress, Bandwidth rate, Style style = Style::shared_explicit) {
    rig.deliver(ingress, mergeable(ingress, rate, style));
    return grant();
  }

  // Returns whether B's LSP still merges into A's after the given change to its Path.
  bool merges_when(const std::function<void(Path&)>& alter) {
    rig.deliver("A", mergeable("A", 1_mbps, Style::shared_explicit));
    Path second = mergeable("B", 1_mbps, Style::shared_explicit);
    alter(second);
    rig.deliver("B", second);
    const bool is_merged = rig.last<Path>("D").senders.size() == 2;
    rig.deliver("B", rsvp::tear_of(second));
    return is_merged;
  }

  Rig rig;
};

TEST_F(Merging, EveryConditionOfSection331KeepsLspsApart) {
  EXPECT_TRUE(merges_when([](Path&) {}));
  EXPECT_FALSE(merges_when([](Path& path) { path.lsp_attributes->flags = 0; }));
  EXPECT_FALSE(merges_when([](Path& path) { path.session.extended_tunnel_id = IpAddress::v4(9); }));
  EXPECT_FALSE(merges_when([this](Path& path) {
    path.session.destination = rig.id("D");
    path.route.pop_back();
  }));
  EXPECT_FALSE(merges_when([this](Path& path) {
    path.route = rig.route({"B", "R", "D", "F", "E"});
  }));
  EXPECT_FALSE(merges_when([](Path& path) { path.style = Style::fixed_filter; }));
  EXPECT_FALSE(merges_when([](Path& path) {
    path.passed_on = {{14, 1, {0, 8, 0, 0}}};
  }));  // POLICY_DATA
}

TEST_F(Merging, RouteThatTheExistingLspSatisfiesIsCompatible) {
  EXPECT_TRUE(merges_when([](Path& path) { path.route.clear(); }));
  EXPECT_TRUE(merges_when([](Path& path) {
    path.route.erase(path.route.begin() + 1);
    path.route.back().loose = true;
  }));
  EXPECT_FALSE(merges_when([this](Path& path) {
    path.route = {path.route[0], Hop::strict(rig.address("D", "F"))};
    path.route.back().loose = true;
  }));
}

TEST_F(Merging, WildcardStyleHoldsTheLargest) {
  join("A", 30_mbps, Style::wildcard_filter);
  rig.sent<Path>("D");
  rig.deliver("B", mergeable("B", 20_mbps, Style::wildcard_filter));
  EXPECT_TRUE(rig.sent<Path>("D").empty());
  EXPECT_EQ(flowspec_of(rig.last<Resv>("B")), 20_mbps);
  rig.sent<Resv>("A");

  rig.deliver("C", mergeable("C", 50_mbps, Style::wildcard_filter));
  EXPECT_TRUE(rig.sent<Resv>("C").empty());
  const Path trunk = grant();
  EXPECT_EQ(trunk.senders.size(), 1U);
  EXPECT_EQ(trunk.senders[0].tspec->bandwidth(), 50_mbps);
  EXPECT_EQ(flowspec_of(rig.last<Resv>("C")), 50_mbps);
  EXPECT_TRUE(rig.sent<Resv>("A").empty());
  EXPECT_EQ(rig.reserved("D"), 50_mbps);

  // Yasukawa, 3.7: R passes neither PathTear on, even though the merged LSP is named after one of
  // these two senders.
  rig.deliver("A", rsvp::tear_of(mergeable("A", 30_mbps, Style::wildcard_filter)));
  rig.deliver("C", rsvp::tear_of(mergeable("C", 50_mbps, Style::wildcard_filter)));
  EXPECT_TRUE(rig.sent<PathTear>("D").empty());
  EXPECT_EQ(rig.last<Path>("D").senders[0].tspec->bandwidth(), 20_mbps);
  EXPECT_EQ(rig.reserved("D"), 20_mbps);
}

TEST_F(Merging, WildcardThatCannotGrowFailsOnlyTheNewSegment) {
  const Path trunk = join("A", 30_mbps, Style::wildcard_filter);
  rig.deliver("B", mergeable("B", 80_mbps, Style::wildcard_filter));
  rig.deliver(
      "D",
      PathErr{trunk.session, {rig.id("D"), 0, ErrorCode::admission_control, 2}, {}, trunk.senders});
  EXPECT_EQ(rig.last<PathErr>("B").session.tunnel_id, 'B');
  EXPECT_TRUE(rig.sent<PathErr>("A").empty());
  EXPECT_EQ(rig.reserved("D"), 30_mbps);
}

TEST_F(Merging, FixedFilterStyleKeepsEachSendersOwn) {
  join("A", 30_mbps, Style::fixed_filter);
  const Path trunk = join("B", 20_mbps, Style::fixed_filter);
  EXPECT_EQ(trunk.senders.at(0).tspec->bandwidth(), 30_mbps);
  EXPECT_EQ(trunk.senders.at(1).tspec->bandwidth(), 20_mbps);
  EXPECT_EQ(flowspec_of(rig.last<Resv>("A")), 30_mbps);
  EXPECT_EQ(flowspec_of(rig.last<Resv>("B")), 20_mbps);
  EXPECT_EQ(rig.reserved("D"), 50_mbps);
}

TEST_F(Merging, SharedStyleSumsAndHasOneLabel) {
  join("A", 30_mbps);
  const Path trunk = join("B", 20_mbps);
  EXPECT_EQ(trunk.senders.at(0).tspec->bandwidth(), 50_mbps);
  EXPECT_FALSE(trunk.senders.at(1).tspec);
  EXPECT_EQ(rig.reserved("D"), 50_mbps);

  const Resv to_a = rig.last<Resv>("A");
  const Resv to_b = rig.last<Resv>("B");
  EXPECT_EQ(std::pair(flowspec_of(to_a), flowspec_of(to_b)), std::pair(30_mbps, 20_mbps));
  EXPECT_EQ(to_b.flows.size(), 1U);
  EXPECT_EQ(to_a.flows[0].label, to_b.flows[0].label);
  EXPECT_EQ(rig.router.summary().labels, 1U);
}

// This test follows sections 3.3.5 and 3.6 of Yasukawa's draft.
TEST_F(Merging, OnlyTheFirstRecordedRouteGrows) {
  Path silent = mergeable("A", 1_mbps, Style::shared_explicit);
  silent.senders[0].recorded.clear();
  rig.deliver("A", silent);
  grant();
  join("B", 1_mbps);
  const Path trunk = join("C", 1_mbps);
  ASSERT_EQ(trunk.senders.size(), 3U);
  EXPECT_EQ(trunk.senders[0].recorded,
            (Route{Hop::strict(rig.address("D", "R")), Hop::strict(rig.id("B"))}));
  EXPECT_EQ(trunk.senders[1].recorded, Route());
  EXPECT_EQ(trunk.senders[2].recorded, Route{Hop::strict(rig.id("C"))});
  EXPECT_EQ(rig.last<Resv>("A").flows[0].recorded, Route());
  EXPECT_EQ(rig.last<Resv>("C").flows[0].recorded, rig.route({"C", "R", "D", "E"}));
}

TEST_F(Merging, SendersLeaveOneByOneAndOnlyTheLastTearPasses) {
  join("A", 30_mbps);
  join("B", 20_mbps);
  join("C", 10_mbps);
  rig.sent<Resv>("C");
  rig.deliver("B", rsvp::tear_of(mergeable("B", 20_mbps, Style::shared_explicit)));
  EXPECT_EQ(grant().senders.size(), 2U);
  EXPECT_EQ(rig.reserved("D"), 40_mbps);

  // The merged Path is named after its first sender. When that sender leaves, the Path with the old
  // name is torn down only once the Path with the new name has been answered.
  rig.deliver("A", rsvp::tear_of(mergeable("A", 30_mbps, Style::shared_explicit)));
  EXPECT_TRUE(rig.sent<PathTear>("D").empty());
  EXPECT_EQ(grant().senders.at(0).sender.address, rig.id("C"));
  EXPECT_EQ(rig.last<PathTear>("D").senders.at(0).sender.address, rig.id("A"));
  EXPECT_TRUE(rig.sent<Resv>("C").empty());
  EXPECT_EQ(rig.reserved("D"), 10_mbps);

  rig.deliver("C", rsvp::tear_of(mergeable("C", 10_mbps, Style::shared_explicit)));
  EXPECT_EQ(rig.sent<PathTear>("D").size(), 1U);
  EXPECT_EQ(rig.router.summary(), router::Summary());
}

TEST_F(Merging, SenderThatDoesNotFitOrLosesItsLinkDisturbsNoOther) {
  join("A", 60_mbps);
  join("B", 10_mbps);
  rig.sent<Resv>("A");
  join("C", 31_mbps);
  EXPECT_EQ(rig.last<PathErr>("C").error.code, ErrorCode::admission_control);
  EXPECT_TRUE(rig.sent<Resv>("C").empty());
  EXPECT_EQ(rig.reserved("D"), 70_mbps);

  rig.router.set_link(rig.interface("B"), false, rig.now);
  rig.run_for(1s);
  grant();
  EXPECT_EQ(rig.reserved("D"), 91_mbps);
  EXPECT_TRUE(rig.sent<Resv>("A").empty() && rig.sent<PathErr>("A").empty());
}

TEST_F(Merging, ErrorDownstreamReachesEverySender) {
  join("A", 1_mbps);
  const Path trunk = join("B", 1_mbps);
  rig.deliver(
      "D",
      PathErr{
          trunk.session, {rig.id("D"), 0, ErrorCode::routing_problem, 5}, {}, {trunk.senders[0]}});
  EXPECT_EQ(rig.last<PathErr>("A").senders.at(0).sender.address, rig.id("A"));
  EXPECT_EQ(rig.last<PathErr>("B").senders.at(0).sender.address, rig.id("B"));
}

// This test follows section 3.5 of Yasukawa's draft.
TEST_F(Merging, EgressTurnsTspecsIntoAFlowspec) {
  for (const auto& [style, flowspec] :
       {std::pair(Style::shared_explicit, 50_mbps), std::pair(Style::fixed_filter, 30_mbps)}) {
    Path path = mergeable("A", flowspec, style);
    path.session = {.destination = rig.id("R"), .tunnel_id = static_cast<std::uint16_t>(style)};
    path.route.resize(1);
    path.senders.push_back(mergeable("B", 20_mbps, style).senders[0]);
    if (style == Style::shared_explicit) path.senders[1].tspec.reset();
    rig.deliver("A", path);
    const Resv resv = rig.last<Resv>("A");
    EXPECT_EQ(resv.style, style);
    EXPECT_EQ(flowspec_of(resv), flowspec);
    EXPECT_EQ(resv.flows.at(1).label, resv.flows[0].label);
    EXPECT_EQ(resv.flows[1].flowspec, path.senders[1].tspec);
  }
}

class NotMerging : public Merging {
 protected:
  NotMerging() : Merging([](router::Config& config) { config.merges = false; }) {}
};

// This test follows section 4.1 of Yasukawa's draft.
TEST_F(NotMerging, PassesTheFlagOnAndKeepsLspsApart) {
  join("A", 30_mbps);
  const Path second = join("B", 20_mbps);
  EXPECT_EQ(second.senders.size(), 1U);
  EXPECT_TRUE(extensions::allows_merging(second));
  EXPECT_EQ(rig.router.summary().labels, 2U);
  EXPECT_EQ(rig.reserved("D"), 50_mbps);
}

}  // namespace
}  // namespace hydrant::test

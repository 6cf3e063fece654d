// Changes to live VPNs, and their restoration after failures.
#include <array>
#include <utility>

#include <gtest/gtest.h>

#include "controller/model/hose_rule.hpp"
#include "controller/planner/planner.hpp"
#include "tests/controller/planner/cases.hpp"
#include "tests/controller/planner/oracle.hpp"

namespace hydrant::test {
namespace {

using Texts = std::vector<std::string>;

// One VPN on a network. Each stage that the planner returns is checked, and then becomes the VPN's
// current layout.
class LiveVpn {
 public:
  explicit LiveVpn(Topology network)
      : topology(std::move(network)), planner(topology), free(topology) {}
  explicit LiveVpn(const std::vector<LinkSpec>& links) : LiveVpn(make_topology(links)) {}

  // Returns what each stage reserves, or the reason for the refusal.
  Texts change_to(const Vpn& wanted, ReplanOptions options = {}) {
    const auto steps = planner.replan(now, wanted, free, options);
    if (!steps) return {steps.error().reason};
    EXPECT_TRUE(steps->back().vpn == wanted);
    if (!options.may_break) expect_no_site_dropped(*steps, wanted);
    return take(*steps);
  }

  Texts change_to(Model model, const std::vector<SiteSpec>& sites, ReplanOptions options = {}) {
    return change_to(make_vpn(topology, model, sites), options);
  }

  Texts restore(const Vpn& wanted) {
    const Restoration restoration = planner.restore(now, wanted, free);
    cut_off.clear();
    for (const CutOff& each : restoration.cut_off) cut_off.push_back(each.reason);
    EXPECT_EQ(restoration.steps.back().vpn.sites.size() + cut_off.size(), wanted.sites.size());
    for (const Layout& step : restoration.steps) {
      for (const Reservation& held : step.plan.reservations) {
        EXPECT_FALSE(free.is_closed(held.lane));
      }
    }
    return take(restoration.steps);
  }

  void fail(std::string_view link) { close_link(topology, free, link); }
  void repair() { free = FreeCapacity(topology); }

  const Topology topology;
  const Planner planner;
  FreeCapacity free;
  Layout now;
  Texts cut_off;

 private:
  void expect_no_site_dropped(const std::vector<Layout>& steps, const Vpn& wanted) const {
    const auto has = [](const Vpn& vpn, const Site& site) {
      return std::ranges::any_of(
          vpn.sites, [&](const Site& s) { return s.hose == site.hose && s.pe == site.pe; });
    };
    for (const Site& site : wanted.sites) {
      for (const Layout& step : steps) EXPECT_TRUE(has(step.vpn, site) || !has(now.vpn, site));
    }
  }

  Texts take(const std::vector<Layout>& steps) {
    Texts texts;
    const Reservations before = now.plan.reservations;
    for (const Layout& step : steps) {
      const std::array both{&std::as_const(now), &step};
      const Reservations together = reservations_together(topology, both);
      EXPECT_TRUE(together == rule_over(topology, both));
      for (const Reservation& held : together) {
        const auto own = std::ranges::find(before, held.lane, &Reservation::lane);
        EXPECT_LE(held.rate,
                  std::max(free.on(held.lane), own == before.end() ? 0_kbps : own->rate));
      }
      EXPECT_EQ(fault_in(topology, step), "");
      texts.push_back(held_by(topology, step.plan));
      now = step;
    }
    EXPECT_TRUE(free.fits(now.plan.reservations));
    return texts;
  }
};

std::vector<SiteSpec> a_to_b(double mbps) {
  return {{"a", "A", mbps, 0}, {"b", "B", 0, mbps}};
}

TEST(Replan, OldAndNewSizesAreNotAdded) {
  for (const Model model : all_models) {
    LiveVpn live({{"A", "B", 1000}});
    live.change_to(model, a_to_b(900));
    EXPECT_EQ(live.change_to(model, a_to_b(600)), Texts{"A>B 600"});
    EXPECT_EQ(live.change_to(model, a_to_b(1000)), Texts{"A>B 1000"});
    EXPECT_TRUE(live.change_to(model, a_to_b(1001))[0].starts_with(
        "link A-B has 1000 Mbit/s free toward B; acme needs 1001"));
  }
}

TEST(Replan, ASiteThatWouldOverfillALinkIsRefused) {
  LiveVpn live({{"A", "B", 1000}});
  live.change_to(Model::vpn_specific, {{"a", "A", 900, 0}, {"b", "B", 0, 2000}});
  const Texts answer = live.change_to(
      Model::vpn_specific, {{"a", "A", 900, 0}, {"b", "B", 0, 2000}, {"c", "A", 101, 0}});
  EXPECT_TRUE(answer[0].starts_with("link A-B has 1000")) << answer[0];
}

TEST(Replan, WhereOnlyTheEndStateFitsHosesShrinkFirst) {
  LiveVpn live({{"A", "B", 1000}});
  live.change_to(Model::vpn_specific,
                 {{"p", "A", 900, 0}, {"q", "A", 100, 0}, {"b", "B", 0, 5000}});
  EXPECT_EQ(live.change_to(Model::vpn_specific,
                           {{"p", "A", 100, 0}, {"q", "A", 900, 0}, {"b", "B", 0, 5000}}),
            (Texts{"A>B 200", "A>B 1000"}));
}

TEST(Replan, RoutesMoveOnlyToFitOrForALargeSaving) {
  LiveVpn live({{"A", "B", 100, 10},
                {"A", "X", 200, 10},
                {"X", "B", 200, 1},
                {"A", "Y", 900, 20},
                {"Y", "B", 900}});
  EXPECT_EQ(live.change_to(Model::vpn_specific, a_to_b(100)), Texts{"A>B 100"});
  EXPECT_EQ(live.change_to(Model::vpn_specific, a_to_b(500)), Texts{"A>Y 500, Y>B 500"});
  EXPECT_EQ(live.change_to(Model::vpn_specific, a_to_b(200)), Texts{"A>X 200, X>B 200"});
  EXPECT_EQ(live.change_to(Model::vpn_specific, a_to_b(50)), Texts{"A>X 50, X>B 50"});
  EXPECT_EQ(live.change_to(Model::vpn_specific, a_to_b(50), {.reoptimize = true}), Texts{"A>B 50"});
}

TEST(Replan, TwoModelsShareNothingSoAChangeOfModelMayNeedADetourOrABreak) {
  LiveVpn live({{"A", "B", 1000}, {"A", "X", 700}, {"X", "B", 700}});
  live.change_to(Model::vpn_specific, a_to_b(600));
  EXPECT_EQ(live.change_to(Model::pipe, a_to_b(600)), Texts{"A>X 600, X>B 600"});
  live.change_to(Model::pipe, a_to_b(800));
  EXPECT_EQ(live.change_to(Model::sink_tree, a_to_b(800)),
            Texts{"the new routes fit, but not beside the old ones while both are up: link A-B has "
                  "1000 Mbit/s free toward B; acme needs 1600"});
  EXPECT_EQ(live.change_to(Model::sink_tree, a_to_b(800), {.may_break = true}),
            (Texts{"", "A>B 800"}));
}

TEST(Replan, AVpnStaysOnItsComponentUntilThatFails) {
  LiveVpn live({{.a = "A", .b = "B", .mbps = 100, .components = 2}});
  const LaneId first = lane_between(live.topology, "A", "B");
  live.change_to(Model::vpn_specific, a_to_b(40));
  live.free.take({{first.next(), 50_mbps}});
  EXPECT_EQ(live.change_to(Model::vpn_specific, a_to_b(50)), Texts{"A>B/1 50"});
  live.free.close(first);
  EXPECT_EQ(live.restore(Vpn(live.now.vpn)), Texts{"A>B/2 50"});
}

TEST(Restore, KeepsTheBranchesThatStillWork) {
  LiveVpn live({{"A", "X"},
                {"B", "X"},
                {"C", "X"},
                {"C", "Y", 99, 1.5},
                {"A", "Y", 99, 0.9},
                {"B", "Y", 99, 0.9}});
  const Vpn vpn = make_vpn(live.topology, Model::vpn_specific,
                           {{"a", "A", 5, 5}, {"b", "B", 5, 5}, {"c", "C", 5, 5}});
  live.change_to(vpn);
  const Layout before = live.now;
  live.fail("A-Y");
  live.restore(vpn);
  EXPECT_TRUE(live.now == before);
  live.fail("C-X");
  EXPECT_EQ(live.restore(vpn), Texts{"A>X 5, X>A 5, B>X 5, X>B 5, C>Y 5, Y>C 5, B>Y 5, Y>B 5"});
}

TEST(Restore, TheLargerPartKeepsTalkingAndTheRestReturnsWithTheLink) {
  for (const Model model : all_models) {
    LiveVpn live({{"A", "B"}, {"B", "C"}});
    const Vpn vpn =
        make_vpn(live.topology, model, {{"a", "A", 5, 5}, {"b", "B", 5, 5}, {"c", "C", 5, 5}});
    const Texts whole = live.change_to(vpn);
    live.fail("A-B");
    EXPECT_EQ(live.restore(vpn), Texts{"B>C 5, C>B 5"});
    EXPECT_EQ(live.cut_off,
              Texts{"site a is out of reach: no working route leads from b at B to a at A"});
    live.repair();
    EXPECT_EQ(live.restore(vpn), whole);
    EXPECT_EQ(live.cut_off, Texts{});
  }
}

TEST(Restore, AHubStaysWithTheFewSpokesThatItCanReach) {
  constexpr SiteRole spoke = SiteRole::spoke;
  LiveVpn live({{"A", "B"}, {"B", "C"}});
  const Vpn vpn = make_vpn(live.topology, Model::vpn_specific,
                           {{"hq", "A", 9, 9},
                            {"b", "B", 1, 1, spoke},
                            {"p", "C", 1, 1, spoke},
                            {"q", "C", 1, 1, spoke},
                            {"r", "C", 1, 1, spoke}});
  live.change_to(vpn);
  live.fail("B-C");
  EXPECT_EQ(live.restore(vpn), Texts{"A>B 1, B>A 1"});
  EXPECT_EQ(live.cut_off.size(), 3);
}

TEST(Restore, OnANarrowDetourOneLargeSiteIsCutOffRatherThanTwoSmallOnes) {
  LiveVpn live({{"A", "B"}, {"A", "X", 50}, {"X", "B", 50}});
  const Vpn vpn = make_vpn(live.topology, Model::vpn_specific,
                           {{"hq", "A", 0, 500},
                            {"dc", "A", 0, 500},
                            {"p", "B", 20, 0},
                            {"big", "B", 45, 0},
                            {"q", "B", 20, 0}});
  live.change_to(vpn);
  live.fail("A-B");
  EXPECT_EQ(live.restore(vpn), Texts{"X>A 40, B>X 40"});
  EXPECT_EQ(
      live.cut_off,
      Texts{"there is no room for site big: link A-X has 50 Mbit/s free toward A; acme needs 85"});
}

TEST(Restore, ThirtyVpnsShareTwoDetoursForTenEach) {
  LiveVpn live(
      {{"A", "B", 300}, {"A", "X", 100}, {"X", "B", 100}, {"A", "Y", 100}, {"Y", "B", 100}});
  const Vpn vpn = make_vpn(live.topology, Model::vpn_specific, a_to_b(10));
  live.change_to(vpn);
  const Layout before = live.now;
  live.fail("A-B");
  int moved = 0;
  for (int each = 0; each < 30; ++each) {
    live.now = before;
    live.restore(vpn);
    live.free.take(live.now.plan.reservations);
    moved += live.cut_off.empty() ? 1 : 0;
  }
  EXPECT_EQ(moved, 20);
}

Vpn changed(Vpn vpn, const Topology& topology, CaseGenerator& generator, int next_hose) {
  const auto any_site = [&] {
    return vpn.sites.begin() + generator.between(0, static_cast<int>(vpn.sites.size()) - 1);
  };
  for (int changes = generator.between(1, 3); changes > 0; --changes) {
    const int kind = generator.between(0, 11);
    if (kind < 3) any_site()->send = generator.hose();
    if (kind == 3 || kind == 4) any_site()->receive = generator.hose();
    if (kind == 5 && vpn.sites.size() > 1) vpn.sites.erase(any_site());
    if (kind == 6 && vpn.sites.size() < 7) {
      vpn.sites.insert(any_site(), generator.site(topology, next_hose++));
    }
    if (kind == 7) any_site()->role = generator.one_in(2) ? SiteRole::hub : SiteRole::spoke;
    if (kind == 8) any_site()->pe = generator.site(topology, 0).pe;
    if (kind == 9) vpn.model = all_models[generator.between(0, 3)];
    if (kind == 10) vpn.constraints = generator.vpn(topology, vpn.model, 0).constraints;
  }
  return vpn;
}

TEST(ChangeProperty, EveryStepIsSoundAndFitsBesideTheOneBefore) {
  int staged = 0;
  int degraded = 0;
  for (unsigned seed = 0; seed < 200 && !HasFailure(); ++seed) {
    CaseGenerator generator(
        seed, {.tight = true, .one_way = seed % 3 == 0, .bundles = true, .constraints = true});
    LiveVpn live(generator.topology(generator.between(3, 10), 18));
    Vpn wanted = generator.vpn(live.topology, all_models[seed % 4], generator.between(2, 6));
    for (int turn = 0; turn < 15; ++turn) {
      SCOPED_TRACE(fmt::format("seed {}, turn {}", seed, turn));
      if (generator.one_in(3)) live.fail(fmt::format("l{}", generator.between(1, 18)));
      if (generator.one_in(4)) live.free.close(LaneId(generator.between(0, 35)));
      if (generator.one_in(6)) live.repair();
      wanted = changed(wanted, live.topology, generator, 10 + 3 * turn);
      if (generator.one_in(2)) {
        const ReplanOptions options{.reoptimize = generator.one_in(4),
                                    .may_break = generator.one_in(4)};
        staged += live.change_to(wanted, options).size() > 1 ? 1 : 0;
        continue;
      }
      live.restore(wanted);
      degraded += live.cut_off.empty() ? 0 : 1;
      if (!live.cut_off.empty()) continue;
      const Layout settled = live.now;
      live.change_to(wanted);
      EXPECT_TRUE(live.now == settled);
    }
  }
  EXPECT_GT(staged, 10);
  EXPECT_GT(degraded, 100);
}

TEST(ChangeProperty, RestorationServesNearlyAsManySitesAsAnyChoiceCould) {
  int degraded = 0;
  int short_by = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    CaseGenerator generator(seed, {.tight = true});
    LiveVpn live(generator.topology(8, 14));
    Vpn vpn = generator.vpn(live.topology, all_models[seed % 4], 5);
    for (Site& site : vpn.sites) site.role = SiteRole::hub;
    live.change_to(vpn);
    if (live.now.plan.reservations.empty()) continue;
    live.fail(live.topology.link(live.topology.lane(live.now.plan.reservations[0].lane).arc).name);
    live.restore(vpn);
    if (live.cut_off.empty()) continue;
    ++degraded;
    std::size_t most = live.now.vpn.sites.size();
    for (unsigned chosen = 0; chosen < 32; ++chosen) {
      Vpn fewer = vpn;
      std::erase_if(fewer.sites,
                    [&](const Site& s) { return (chosen >> (s.hose.value() - 1) & 1) == 0; });
      if (fewer.sites.size() > most && live.planner.plan(fewer, live.free)) {
        most = fewer.sites.size();
      }
    }
    short_by += static_cast<int>(most - live.now.vpn.sites.size());
  }
  EXPECT_GT(degraded, 50);
  EXPECT_LE(short_by, degraded / 20);
}

}  // namespace
}  // namespace hydrant::test

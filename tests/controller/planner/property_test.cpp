// Checks the plans for seeded random cases against brute force and the definition of the hose
// model.
#include <cmath>

#include <gtest/gtest.h>

#include "controller/planner/planner.hpp"
#include "tests/controller/planner/cases.hpp"
#include "tests/controller/planner/oracle.hpp"

namespace hydrant::test {
namespace {

constexpr CaseOptions all_options{
    .tight = true, .one_way = true, .bundles = true, .constraints = true};

Model model_for(unsigned seed) {
  return all_models[seed % all_models.size()];
}

Vpn scaled(Vpn vpn, double share) {
  for (Site& site : vpn.sites) {
    for (Bandwidth* hose : {&site.send, &site.receive}) {
      *hose = Bandwidth::from_kbps(
          static_cast<std::int64_t>(static_cast<double>(hose->kbps()) * share));
    }
  }
  return vpn;
}

TEST(PlanProperty, OnAnEmptyNetworkSmallPlansAreTheBestTreesAndSaySo) {
  int unproved = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    CaseGenerator generator(seed, {});
    const Topology topology = generator.topology(7, 10);
    const Vpn vpn = generator.vpn(topology, model_for(seed), generator.between(2, 6));
    const Objective objective = generator.one_in(2) ? Objective::cost : Objective::balance;
    const Plan plan = Planner(topology).plan(vpn, FreeCapacity(topology), objective).value();
    EXPECT_NEAR(plan.cost, cheapest_trees(topology, vpn).value(), 1e-6) << "seed " << seed;
    unproved += plan.optimal ? 0 : 1;
  }
  EXPECT_LE(unproved, 3);
}

TEST(PlanProperty, APlanThatIsCalledOptimalIsSoWhateverTheConstraints) {
  int called_optimal = 0;
  for (unsigned seed = 0; seed < 1500; ++seed) {
    CaseGenerator generator(seed, all_options);
    const Topology topology = generator.topology(6, 9);
    const Vpn vpn = generator.vpn(topology, model_for(seed), generator.between(2, 5));
    const Outcome plan = Planner(topology).plan(vpn, FreeCapacity(topology), Objective::cost);
    if (!plan || !plan->optimal) continue;
    ++called_optimal;
    EXPECT_NEAR(plan->cost, cheapest_trees(topology, vpn).value(), 1e-6) << "seed " << seed;
  }
  EXPECT_GT(called_optimal, 300);
}

TEST(PlanProperty, ProofsAreSoundAndWhatCanFitNearlyAlwaysDoes) {
  int feasible = 0;
  int missed = 0;
  int dearer = 0;
  for (unsigned seed = 0; seed < 2000; ++seed) {
    CaseGenerator generator(seed, all_options);
    const Topology topology = generator.topology(5, 7);
    const Vpn vpn = generator.vpn(topology, model_for(seed), 3);
    const Outcome plan = Planner(topology).plan(vpn, FreeCapacity(topology), Objective::cost);
    const std::optional<double> least = cheapest_routes(topology, vpn);
    EXPECT_FALSE(plan && !least) << "seed " << seed;
    if (!least) continue;
    ++feasible;
    EXPECT_TRUE(plan || !plan.error().proved) << "seed " << seed;
    missed += plan ? 0 : 1;
    dearer += plan && plan->cost > *least * 1.02 ? 1 : 0;
  }
  EXPECT_GT(feasible, 1000);
  EXPECT_LE(missed, feasible / 500);
  EXPECT_LE(dearer, feasible / 200);
}

TEST(PlanProperty, AStreamOfVpnsGetsSoundPlansAndUsefulRefusals) {
  int admitted = 0;
  int shares = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    CaseGenerator generator(seed, all_options);
    const Topology topology = generator.topology(generator.between(3, 16), 30);
    const Planner planner(topology);
    FreeCapacity free(topology);
    for (unsigned turn = 0; turn < 8; ++turn) {
      SCOPED_TRACE(fmt::format("seed {}, VPN {}", seed, turn));
      const Vpn vpn = generator.vpn(topology, model_for(seed + turn), generator.between(1, 8));
      if (const Outcome plan = planner.plan(vpn, free)) {
        ASSERT_EQ(fault_in(topology, {vpn, *plan}), "");
        ASSERT_TRUE(free.fits(plan->reservations));
        ASSERT_TRUE(*plan == Planner(topology).plan(vpn, free).value());
        free.take(plan->reservations);
        ++admitted;
      } else if (const Refusal& refusal = plan.error(); refusal.obstacle != Obstacle::capacity) {
        EXPECT_TRUE(refusal.proved && !refusal.sites.empty()) << refusal.reason;
      } else {
        ASSERT_FALSE(refusal.bottlenecks.empty());
        for (const Bottleneck& each : refusal.bottlenecks) EXPECT_GT(each.needed, each.free);
        if (!refusal.fitting_share) continue;
        EXPECT_TRUE(planner.plan(scaled(vpn, *refusal.fitting_share), free));
        ++shares;
      }
    }
  }
  EXPECT_GT(admitted, 300);
  EXPECT_GT(shares, 100);
}

// On a large network that is in use, the planner's Dreyfus-Wagner search covers only the part of
// the network that lies between the sites.
TEST(PlanProperty, OnALargeNetworkInUsePlansAreSoundAndCloseToTheBest) {
  int planned = 0;
  double ratios = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    CaseGenerator generator(seed, {.bundles = true});
    const Topology topology = generator.topology(300, 900);
    Vpn vpn = generator.vpn(topology, Model::vpn_specific, 8);
    if (generator.one_in(2)) vpn.constraints.exclude_groups = {"subsea"};
    FreeCapacity free(topology);
    free.take({{LaneId(0), 1_kbps}});
    const Outcome plan = Planner(topology).plan(vpn, free);
    const Outcome best = Planner(topology).plan(vpn, FreeCapacity(topology));
    ASSERT_EQ(plan.has_value(), best.has_value());
    if (!plan) {
      // The network is connected and has room, so only an excluded link can cut a site off.
      EXPECT_FALSE(vpn.constraints.exclude_groups.empty()) << plan.error().reason;
      EXPECT_TRUE(plan.error().proved) << plan.error().reason;
      continue;
    }
    EXPECT_EQ(fault_in(topology, {vpn, *plan}), "");
    ++planned;
    ratios += best->cost > 0 ? plan->cost / best->cost : 1;
  }
  ASSERT_GT(planned, 45);
  EXPECT_LT(ratios / planned, 1.005);
}

// These VPNs are too large for the Dreyfus-Wagner table, and the largest are planned on several
// threads.
TEST(PlanProperty, LargePlansAreSoundAndRepeatable) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    CaseGenerator generator(seed, {.one_way = seed >= 4});
    const Topology topology =
        seed < 4 ? generator.topology(2000, 6000) : generator.topology(80, 160);
    const Vpn vpn = generator.vpn(topology, model_for(seed), 40);
    const Planner planner(topology);
    const Plan plan = planner.plan(vpn, FreeCapacity(topology)).value();
    EXPECT_EQ(fault_in(topology, {vpn, plan}), "") << "seed " << seed;
    EXPECT_TRUE(plan == planner.plan(vpn, FreeCapacity(topology)).value()) << "seed " << seed;
  }
}

// The first case has so many sites that the planner finds the best root by elimination.
TEST(PlanProperty, WithEqualHosesTheCostIsThatOfTheBestRoot) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    CaseGenerator generator(seed, {});
    const Topology topology =
        seed == 0 ? generator.topology(500, 650) : generator.topology(90, 120);
    Vpn vpn = generator.vpn(topology, Model::vpn_specific, seed == 0 ? 1200 : 30);
    for (Site& site : vpn.sites) {
      site.receive = site.send;
      site.role = SiteRole::hub;
    }
    double least = INFINITY;
    for (const NodeId root : topology.node_ids()) {
      std::vector<double> distance(topology.nodes().size(), INFINITY);
      distance[root.value()] = 0;
      for (std::vector<NodeId> changed{root}; !changed.empty(); changed.erase(changed.begin())) {
        for (const ArcId arc : topology.arcs_from(changed.front())) {
          const double onward = distance[changed.front().value()] + topology.direction(arc).cost;
          if (onward >= distance[topology.head(arc).value()]) continue;
          distance[topology.head(arc).value()] = onward;
          changed.push_back(topology.head(arc));
        }
      }
      double sum = 0;
      for (const Site& site : vpn.sites) sum += 2 * site.send.mbps() * distance[site.pe.value()];
      least = std::min(least, sum);
    }
    const Plan plan = Planner(topology).plan(vpn, FreeCapacity(topology)).value();
    EXPECT_NEAR(plan.cost, least, 1e-6) << "seed " << seed;
    EXPECT_TRUE(plan.optimal);
  }
}

}  // namespace
}  // namespace hydrant::test

// Seeded runs on a larger network: big VPNs, heavy loss, and changes that overlap.
#include <cstdlib>
#include <random>

#include "controller/model/hose_rule.hpp"
#include "southbound/rsvp/transport/ip.hpp"
#include "tests/southbound/rsvp/driver/bench.hpp"

namespace hydrant::test {
namespace {

std::string grid_node(int number) {
  return "n" + std::to_string(number);
}

// Returns a square grid, which no single link cuts. Some of its links are bundles.
std::vector<LinkSpec> grid(int side) {
  std::vector<LinkSpec> links;
  for (int at = 0; at < side * side; ++at) {
    const double cost = 1 + at * 7 % 5;
    if (at % side != side - 1) links.push_back({grid_node(at), grid_node(at + 1), 1e6, cost});
    if (at + side < side * side) {
      links.push_back({grid_node(at), grid_node(at + side), 1e6, 6 - cost, 0, at % 5 == 0 ? 2 : 0});
    }
  }
  return links;
}

class RandomChoices {
 public:
  explicit RandomChoices(std::uint64_t seed) : random_(seed) {}
  int below(std::size_t count) { return static_cast<int>(random_() % count); }

  Site site(const Topology& topology, int hose) {
    const auto rate = [this] {
      return Bandwidth::from_kbps(below(8) == 0 ? 0 : 1 + below(90'000));
    };
    return {.name = "s" + std::to_string(hose),
            .pe = NodeId(below(topology.nodes().size())),
            .send = rate(),
            .receive = rate(),
            .role = below(4) == 0 ? SiteRole::spoke : SiteRole::hub,
            .hose = HoseId(hose)};
  }

  Vpn vpn(const Topology& topology, Model model, int sites) {
    Vpn vpn{.name = "random", .model = model};
    for (int hose = 1; hose <= sites; ++hose) vpn.sites.push_back(site(topology, hose));
    return vpn;
  }

  void alter(Vpn& vpn, const Topology& topology) {
    const auto some = vpn.sites.begin() + below(vpn.sites.size());
    const Site other = site(topology, vpn.sites.back().hose.value() + 1);
    switch (below(8)) {
      case 0:
        vpn.model = all_models[below(all_models.size())];
        break;
      case 1:
        some->pe = other.pe;
        break;
      case 2:
        some->role = other.role;
        break;
      case 3:
        if (vpn.sites.size() < 7) vpn.sites.push_back(other);
        break;
      case 4:
        if (vpn.sites.size() > 2) vpn.sites.erase(some);
        break;
      case 5:
        break;
      default:
        some->send = other.send;
        some->receive = other.receive;
    }
  }

 private:
  std::mt19937_64 random_;
};

// Returns how many seeds to run: the number in HYDRANT_SEEDS if that is set, and otherwise `usual`.
std::uint64_t seed_count(std::uint64_t usual) {
  const char* asked = std::getenv("HYDRANT_SEEDS");
  return asked == nullptr ? usual : std::strtoull(asked, nullptr, 10);
}

// Three VPNs that keep changing, on a network that loses, repeats and reorders packets.
class RandomScenario {
 public:
  explicit RandomScenario(std::uint64_t seed)
      : bench(grid(4), {.network = {.hop_time = 1ms, .seed = seed, .adjust = adjust}, .agents = 2}),
        choices(seed) {
    bench.network().set_impairments({0.1, 0.05, 0.1});
    for (unsigned id = 0; id < 3; ++id) {
      vpns_.push_back(choices.vpn(bench.topology(), all_models[choices.below(4)], 5));
      replan(id);
    }
  }

  void change() {
    const unsigned id = choices.below(vpns_.size());
    if (choices.below(12) == 0) return bench.remove(id);
    choices.alter(vpns_[id], bench.topology());
    replan(id);
  }

  void replan(unsigned id) {
    const std::string avoided = dead_link.value_or(any_link());
    Layout layout =
        bench.layout(vpns_[id], dead_link || choices.below(2) == 0 ? std::vector{avoided}
                                                                   : std::vector<std::string>());
    booked_[id].push_back(layout);
    bench.want(id, std::move(layout));
  }

  std::string any_link() {
    return bench.topology().links()[choices.below(bench.topology().links().size())].name;
  }

  // Checks that the routers hold no more than a controller would have booked. A VPN's booking
  // covers the last layout that the agent confirmed, and every layout since.
  testing::AssertionResult stays_within_the_ledger() {
    bench.take_output();
    std::vector<Bandwidth> ledger(bench.topology().lane_ids().size());
    for (auto& [id, layouts] : booked_) {
      if (bench.report(id) && !bench.report(id)->fault) {
        layouts.erase(layouts.begin(), layouts.end() - (bench.intent(id).wanted ? 1 : 0));
      }
      std::vector<const Layout*> all;
      for (const Layout& layout : layouts) all.push_back(&layout);
      for (const auto& [lane, rate] : reservations_together(bench.topology(), all)) {
        ledger[lane.value()] += rate;
      }
    }
    for (const LaneId lane : bench.topology().lane_ids()) {
      if (bench.network().reserved(lane) <= ledger[lane.value()]) continue;
      return testing::AssertionFailure() << "lane " << lane.value() << " holds more than is booked";
    }
    return testing::AssertionSuccess();
  }

  Bench bench;
  RandomChoices choices;
  std::optional<std::string> dead_link;

 private:
  static void adjust(const Node& node, router::Config& config) {
    config.merges = node.name != "n5";
  }

  std::vector<Vpn> vpns_;
  std::map<unsigned, std::vector<Layout>> booked_;
};

TEST(Turmoil, RoutersNeverHoldMoreThanTheLedgerBooks) {
  for (std::uint64_t seed = 1; seed <= seed_count(8); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    RandomScenario run(seed);
    for (int change = 0; change < 40; ++change) {
      run.change();
      const auto end = run.bench.simulation.now() +
                       1ms * run.choices.below(run.choices.below(2) == 0 ? 30 : 1500);
      while (run.bench.simulation.step(end)) ASSERT_TRUE(run.stays_within_the_ledger()) << change;
    }
    run.bench.settle();
    ASSERT_TRUE(run.bench.is_real());
    for (unsigned id = 0; id < 3; ++id) run.bench.remove(id);
    run.bench.settle();
    ASSERT_TRUE(run.bench.is_empty());
  }
}

void inflict_a_failure(RandomScenario& run) {
  Bench& bench = run.bench;
  switch (run.choices.below(4)) {
    case 0:
      if (run.dead_link) return bench.set_link(*std::exchange(run.dead_link, {}), true);
      bench.set_link(run.dead_link.emplace(run.any_link()), false);
      for (unsigned id = 0; id < 3; ++id) run.replan(id);
      return;
    case 1:
      return bench.restart(grid_node(run.choices.below(16)));
    case 2:
      bench.simulation.start_agent(bench.agent);
      bench.give_all_to(bench.agent);
      break;
    default:
      for (unsigned id = 0; id < 3; ++id) bench.simulation.agent(bench.agent).hand_over(VpnId(id));
      bench.give_all_to(1 - bench.agent);
  }
  bench.simulation.agent(1 - bench.agent).set_fencing_token(bench.token());
}

TEST(Turmoil, AllSettlesAfterLinksRoutersAndAgentsFail) {
  for (std::uint64_t seed = 1; seed <= seed_count(24); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    RandomScenario run(seed);
    for (int event = 0; event < 30; ++event) {
      run.choices.below(3) == 0 ? inflict_a_failure(run) : run.change();
      run.bench.simulation.run_for(1ms * run.choices.below(run.choices.below(2) == 0 ? 30 : 3000));
    }
    // Routers may still hold state that a neighbour sent before it restarted, and has not sent
    // again. That state must expire before the check.
    run.bench.simulation.run_for(10s);
    run.bench.settle();
    ASSERT_TRUE(run.bench.is_real());
    for (unsigned id = 0; id < 3; ++id) run.bench.remove(id);
    run.bench.settle();
    ASSERT_TRUE(run.bench.is_empty());
  }
}

TEST(LargeVpns, TenComeUpWithinHalfAMinuteThoughAFifthOfPacketsIsLost) {
  Bench bench(grid(7));
  RandomChoices choices(1);
  bench.network().set_impairments({.loss = 0.2});
  for (unsigned id = 0; id < 10; ++id) {
    bench.want(id,
               bench.layout(choices.vpn(bench.topology(), all_models[id % 4], id == 0 ? 60 : 8)));
  }
  bench.simulation.run_for(30s);
  bench.take_output();
  EXPECT_TRUE(bench.is_real());
  for (unsigned id = 0; id < 10; ++id) bench.remove(id);
  bench.settle();
  EXPECT_TRUE(bench.is_empty());
}

TEST(LargeVpns, NoPacketPassesTheMtu) {
  Bench bench(grid(15));
  std::size_t longest = 0;
  bench.network().set_tap([&](const rsvp::Packet& packet, session::Time) {
    longest = std::max(longest, transport::to_ip(packet).size());
  });
  std::vector<SiteSpec> sites{{"hub", "n0", 500, 300}};
  for (int at = 1; at <= 200; ++at) {
    sites.push_back({"s" + grid_node(at), grid_node(at), 2, 3, SiteRole::spoke});
  }
  for (const Model model : {Model::vpn_specific, Model::sink_tree}) {
    bench.want(1, bench.layout(model, sites));
    bench.settle();
    EXPECT_TRUE(bench.is_real());
  }
  EXPECT_GT(longest, 1000U);
  EXPECT_LE(longest, 1500U);
}

TEST(LargeVpns, SinkTreesTakeUnderHalfTheLabelsOfPipes) {
  std::vector<SiteSpec> sites;
  for (int at = 0; at < 20; ++at) {
    sites.push_back({"s" + grid_node(at), grid_node(at * 7 % 36), 10, 10});
  }
  std::map<Model, std::size_t> labels;
  for (const Model model : {Model::sink_tree, Model::pipe}) {
    Bench bench(grid(6));
    bench.want(1, bench.layout(model, sites));
    bench.settle();
    ASSERT_TRUE(bench.is_real());
    labels[model] = bench.network().summary().labels;
  }
  EXPECT_LT(2 * labels[Model::sink_tree], labels[Model::pipe]);
}

TEST(LargeVpns, OnePastTheAgentsLimitIsRefusedAndHoldsNothing) {
  Bench bench(grid(3), {.agent = {.max_sub_lsps = 5}});
  bench.want(1,
             bench.layout(Model::pipe, {{"a", "n0", 1, 1}, {"b", "n4", 1, 1}, {"c", "n8", 1, 1}}));
  bench.settle();
  EXPECT_EQ(bench.report(1).value().fault.value().reason,
            "the VPN needs more than 5 sub-LSPs, the agent's limit");
  EXPECT_EQ(bench.network().summary(), router::Summary());
}

}  // namespace
}  // namespace hydrant::test

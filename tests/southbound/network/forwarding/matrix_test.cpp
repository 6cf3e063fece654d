// Tests the reservations with packets. Traffic that fits the hoses must arrive, and excess traffic
// must not harm other traffic.
#include <fstream>
#include <sstream>

#include "controller/formats/topology/topology_reader.hpp"
#include "controller/model/routes.hpp"
#include "southbound/network/lab/probe.hpp"
#include "tests/fixtures/paths.hpp"
#include "tests/southbound/network/forwarding/provider.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;
using forwarding::Drop;

// Two VPNs of 50 Mbit/s, one from A to C and one from B to D, fill each link exactly.
const std::vector<LinkSpec> dumbbell{
    {"A", "P", 50}, {"B", "P", 50}, {"P", "Q", 100}, {"Q", "C", 50}, {"Q", "D", 50}};

class Matrices : public testing::TestWithParam<Model> {};

INSTANTIATE_TEST_SUITE_P(Forwarding, Matrices, testing::ValuesIn(all_models), model_label);

TEST_P(Matrices, AllThatFitsTheHosesArrives) {
  for (std::uint64_t seed = 1; seed <= 24; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    std::mt19937_64 random(seed);
    const bool has_spokes = seed % 2 == 0;
    Provider provider(random_ring(random, 8));
    const RecordPtr vpn = provider.create(GetParam(), random_sites(random, 8, has_spokes));
    const Plan& plan = vpn->last().layout.plan;

    for (const auto& [lane, reserved] : plan.reservations) {
      const lab::TrafficResult worst = provider.play(worst_matrix(*vpn, lane), 400ms);
      ASSERT_TRUE(is_delivered_within_reservations(provider.topology(), worst));
      EXPECT_EQ(worst.lanes.at(lane).reserved, reserved);
      if (GetParam() != Model::vpn_specific || has_spokes) continue;
      ASSERT_EQ(plan.trees.size(), 1U);
      EXPECT_EQ(worst.lanes.at(lane).peak, reserved);
    }
    for (int matrix = 0; matrix < 4; ++matrix) {
      ASSERT_TRUE(is_delivered_within_reservations(provider.topology(),
                                                   provider.play(random_matrix(*vpn, random), 1s)));
    }
  }
}

TEST_P(Matrices, ProbesTakeThePlannedRoutes) {
  std::mt19937_64 random(5);
  Provider provider(random_ring(random, 12));
  const RecordPtr vpn = provider.create(GetParam(), random_sites(random, 12, true));
  const Layout& layout = vpn->last().layout;
  ASSERT_FALSE(layout.plan.trees.empty());
  const auto check = [&](SiteId from, SiteId to, std::span<const LaneId> route) {
    const Site& receiver = layout.vpn.site(to);
    const lab::ProbeTrace trace =
        lab::send_probe(provider.network(), vpn->id, layout.vpn.site(from).hose, receiver.hose)
            .value();
    EXPECT_FALSE(trace.drop);
    EXPECT_EQ(trace.last, receiver.pe);
    EXPECT_TRUE(std::ranges::equal(trace.hops, route, {}, &lab::ProbeTrace::Hop::lane));
    EXPECT_EQ(trace.hops.back().top.ttl, 255 - route.size());
  };
  for_each_route(provider.topology(), layout.vpn, layout.plan.trees, check);
}

TEST_P(Matrices, ASiteThatSendsDoubleIsPolicedAtItsPe) {
  Provider provider(dumbbell);
  const RecordPtr greedy = provider.create(GetParam(), {{"a", "A", 50, 50}, {"c", "C", 50, 50}});
  const RecordPtr modest =
      provider.create(GetParam(), {{"b", "B", 50, 50}, {"d", "D", 50, 50}}, "modest");
  const lab::TrafficResult played = provider.play(
      {flow_of(*greedy, "a", "c", 100_mbps), flow_of(*modest, "b", "d", 50_mbps)}, 4s);

  EXPECT_EQ(played.flows[1].delivered, 25'000'000);
  EXPECT_NEAR(played.flows[0].delivered, 25'000'000, 125'000);  // the margin allows for a burst
  EXPECT_EQ(played.total.lost, 0);
  EXPECT_EQ(played.drops.at({NodeId(0), Drop::send_hose}), played.total.policed);
  const forwarding::SiteCounters& counted = played.sites.at({greedy->id, HoseId(1)});
  EXPECT_EQ(counted.sent.bytes, 50'000'000);
  EXPECT_EQ(counted.send_policed.bytes, played.total.policed);
  EXPECT_EQ(played.sites.at({greedy->id, HoseId(2)}).received.bytes, played.flows[0].delivered);
}

TEST_P(Matrices, AFloodOfASmallReceiverIsPolicedOnTheWay) {
  Provider provider({{"A", "P", 1000}, {"B", "P", 1000}, {"P", "Q", 100}});
  const RecordPtr flood =
      provider.create(GetParam(), {{"a", "A", 500, 0}, {"b", "B", 500, 0}, {"small", "Q", 0, 10}});
  const LaneId narrow = lane_between(provider.topology(), "P", "Q");
  const Bandwidth rest = 100_mbps - provider.network().reserved(narrow);
  const RecordPtr other = provider.create(
      GetParam(), {{"a", "A", rest.mbps(), 0}, {"q", "Q", 0, rest.mbps()}}, "other");
  const lab::TrafficResult played =
      provider.play({flow_of(*flood, "a", "small", 500_mbps),
                     flow_of(*flood, "b", "small", 500_mbps), flow_of(*other, "a", "q", rest)},
                    4s);

  EXPECT_EQ(played.flows[2].delivered, played.flows[2].sent);
  EXPECT_NEAR(played.flows[0].delivered + played.flows[1].delivered, 5'000'000, 25'000);
  EXPECT_EQ(played.total.lost, 0);
  // The extra 2 Mbit/s allow for a burst within the window over which the peak is measured.
  EXPECT_LE(played.lanes.at(narrow).peak, 102_mbps);
}

TEST_P(Matrices, SpokesThatShareAPeWithAHubStayApart) {
  constexpr auto spoke = SiteRole::spoke;
  Provider provider(dumbbell);
  const RecordPtr vpn = provider.create(
      GetParam(), {{"hub", "C", 5, 5}, {"near", "C", 5, 5, spoke}, {"far", "A", 5, 5, spoke}});
  const lab::TrafficResult played =
      provider.play({flow_of(*vpn, "far", "near", 1_mbps), flow_of(*vpn, "near", "far", 1_mbps)});
  EXPECT_EQ(played.total.lost, 50'000);
}

// Checks that an overloaded link drops packets. The tests above rely on that to show that the
// policers protect other traffic from a flood.
TEST(Links, CarryNoMoreThanTheirCapacity) {
  const Topology topology = make_topology({{"A", "B", 100}});
  lab::SimulationOptions options;
  options.network.adjust = [](const Node&, router::Config& config) {
    config.interfaces.at(0).lanes.at(0).capacity = 1000_mbps;
  };
  lab::Simulation lab(std::make_shared<const Topology>(topology), options);
  const Vpn vpn = make_vpn(topology, Model::pipe, {{"a", "A", 200, 0}, {"b", "B", 0, 200}});
  lab.agent().submit(
      {VpnId(1), Generation(1), true, vpn, {{{SiteId(0)}, {SiteId(1)}, {LaneId(0)}}}});
  ASSERT_TRUE(lab.settle());
  const auto played = lab::play(lab.network(), {{VpnId(1), HoseId(1), HoseId(2), 200_mbps}}, 4s);
  EXPECT_NEAR(played->drops.at({NodeId(0), Drop::link_full}), 50'000'000, 1 << 20);
}

// A traffic matrix, keyed by the names of the sender and the receiver.
using Demands = std::map<std::pair<std::string, std::string>, Bandwidth>;

std::map<std::string, Demands> matrices_by_time(const std::filesystem::path& file) {
  std::map<std::string, Demands> matrices;
  std::ifstream in(file);
  std::array<std::string, 4> cells;
  std::getline(in, cells[0]);
  while (std::getline(in, cells[0], ',') && std::getline(in, cells[1], ',') &&
         std::getline(in, cells[2], ',') && std::getline(in, cells[3])) {
    matrices[cells[0]][{cells[1], cells[2]}] = Bandwidth::from_mbps(std::stod(cells[3])).value();
  }
  return matrices;
}

// The smallest hoses that hold every one of the matrices.
std::vector<SiteSpec> hoses_for(const std::map<std::string, Demands>& matrices) {
  std::map<std::string, HoseSize> peaks;
  for (const auto& [time, demands] : matrices) {
    std::map<std::string, HoseSize> sums;
    for (const auto& [pair, rate] : demands) {
      sums[pair.first].send += rate;
      sums[pair.second].receive += rate;
    }
    for (const auto& [site, sum] : sums) {
      peaks[site] = {std::max(peaks[site].send, sum.send),
                     std::max(peaks[site].receive, sum.receive)};
    }
  }
  std::vector<SiteSpec> sites;
  for (const auto& [site, peak] : peaks) {
    sites.push_back({site, site, peak.send.mbps(), peak.receive.mbps()});
  }
  return sites;
}

TEST_P(Matrices, ADayOfAbileneArrives) {
  const auto network = shared_file("data/topologies/topohub/sndlib-abilene.json");
  const auto traffic = shared_file("data/traffic/abilene-matrices-2004-03-01.csv");
  if (!network || !traffic) GTEST_SKIP() << "needs Abilene and its matrices: set HYDRANT_SHARED";
  std::ostringstream bytes;
  bytes << std::ifstream(*network).rdbuf();
  Provider provider(read_topology(bytes.str(), {100'000_mbps}).value().topology);
  const auto matrices = matrices_by_time(*traffic);
  ASSERT_EQ(matrices.size(), 288U);
  const RecordPtr vpn = provider.create(GetParam(), hoses_for(matrices));

  for (const auto& [time, demands] : matrices) {
    Flows flows;
    for (const auto& [pair, rate] : demands) {
      flows.push_back(flow_of(*vpn, pair.first, pair.second, rate));
    }
    ASSERT_TRUE(is_delivered_within_reservations(provider.topology(), provider.play(flows)))
        << time;
  }
}

TEST(Labels, SinkTreesOfTwentySitesTakeAtMostHalfOfWhatPipesDo) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    std::mt19937_64 random(seed);
    const std::vector<LinkSpec> links = random_ring(random, 20 * seed);
    std::vector<SiteSpec> sites;
    for (std::size_t i = 0; i < 20; ++i) {
      sites.push_back({fmt::format("s{}", i), fmt::format("R{}", i * seed), 10, 10});
    }
    const auto labels_as = [&](Model model) {
      Provider provider(links);
      provider.create(model, sites);
      return provider.network().summary().labels;
    };
    EXPECT_LE(2 * labels_as(Model::sink_tree), labels_as(Model::pipe)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace hydrant::test

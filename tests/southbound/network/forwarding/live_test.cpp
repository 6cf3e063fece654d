// Traffic that flows while the real controller, agent and routers change its VPN.
#include "controller/service/maintenance/maintenance.hpp"
#include "southbound/network/forwarding/customer_packet.hpp"
#include "southbound/network/lab/probe.hpp"
#include "tests/southbound/network/forwarding/provider.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;

// Keeps flows running while the network changes. A generator sends once in each tick, but a hop of
// signalling takes only a millisecond. So one generator starts in each millisecond of a tick, and
// packets meet every state that the routers pass through.
class Traffic {
 public:
  Traffic(Provider& provider, const Flows& flows) : world_(provider.world) {
    for (auto offset = 0ms; offset < lab::TrafficGenerator::tick; ++offset) {
      generators_.push_back(
          lab::TrafficGenerator::create(provider.network(), flows, world_.lab().now() + offset)
              .value());
    }
    flow_for(lab::TrafficGenerator::window);
  }

  void flow_for(std::chrono::milliseconds time) {
    for (; time > 0ms; --time) {
      for (const auto& generator : generators_) generator->run_until(world_.lab().now() + 1ms);
      world_.run_for(1ms);
    }
  }

  void flow_until_rest() {
    const session::Time limit = world_.lab().now() + 1min;
    while (!world_.settle({})) {
      ASSERT_LT(world_.lab().now(), limit) << "signalling never came to rest";
      flow_for(1ms);
    }
    flow_for(20ms);
  }

  // Returns the bytes dropped, by cause.
  std::map<std::string_view, std::int64_t> stop_and_count_drops() {
    std::map<std::string_view, std::int64_t> drops;
    for (const auto& generator : generators_) {
      const lab::TrafficResult played = generator->finish();
      EXPECT_GT(played.total.delivered, 0);
      EXPECT_EQ(played.total.delivered + played.total.policed + played.total.lost,
                played.total.sent);
      for (const auto& [where, bytes] : played.drops) {
        drops[description_of(where.second).name] += bytes;
      }
    }
    return drops;
  }

 private:
  SystemSimulation& world_;
  std::vector<std::unique_ptr<lab::TrafficGenerator>> generators_;
};

//   A - P - Q - C      with two dearer ways from P to Q: by R, and by S and T
//       |   |
//       B   D
const std::vector<LinkSpec> three_ways{
    {"A", "P"}, {"B", "P"},          {"P", "Q", 400}, {"Q", "C"}, {"Q", "D"},
    {"P", "R"}, {"R", "Q", 1000, 2}, {"P", "S"},      {"S", "T"}, {"T", "Q", 1000, 3}};

class LiveTraffic : public testing::TestWithParam<Model> {
 protected:
  LiveTraffic()
      : vpn(provider.create(GetParam(), {{"a", "A", 40, 10},
                                         {"b", "B", 20, 50},
                                         {"c", "C", 5, 15},
                                         {"d", "D", 30, 12},
                                         {"d2", "D", 8, 9}})),
        traffic(provider, random_matrix(*vpn, random)) {}

  // The traffic fills the hoses that the VPN began with, and not a packet of it may be dropped.
  void TearDown() override {
    for (const auto& [cause, bytes] : traffic.stop_and_count_drops()) {
      ADD_FAILURE() << bytes << " bytes were dropped: " << cause;
    }
  }

  void carry_out() {
    traffic.flow_until_rest();
    const RecordPtr after = provider.record("acme");
    EXPECT_GT(after->confirmed_generation(), vpn->confirmed_generation());
    EXPECT_EQ(after->state(), VpnState::active);
    EXPECT_EQ(after->reason, "");
    vpn = after;
  }

  void change(const std::function<void(Vpn&)>& edit) {
    provider.amend("acme", edit);
    carry_out();
  }

  void drain_of(const DrainTarget& part) {
    EXPECT_TRUE(drain(provider.world.controller().state_manager, "", part).value().stuck.empty());
    carry_out();
  }

  bool uses(std::string_view from, std::string_view to) {
    return !provider.network().reserved(lane_between(provider.topology(), from, to)).is_zero();
  }

  static void scale(Vpn& vpn, double factor) {
    for (Site& site : vpn.sites) {
      site.send = Bandwidth::from_mbps(site.send.mbps() * factor).value();
      site.receive = Bandwidth::from_mbps(site.receive.mbps() * factor).value();
    }
  }

  std::mt19937_64 random{1};
  Provider provider{three_ways};
  RecordPtr vpn;
  Traffic traffic;
};

INSTANTIATE_TEST_SUITE_P(Forwarding, LiveTraffic, testing::ValuesIn(all_models), model_label);

TEST_P(LiveTraffic, OutlastsAResizeUpAndDown) {
  change([](Vpn& wanted) { scale(wanted, 2); });
  change([](Vpn& wanted) { scale(wanted, 0.5); });
  EXPECT_TRUE(uses("P", "Q"));
}

TEST_P(LiveTraffic, OutlastsAResizeThatNeedsAnotherRoute) {
  change([](Vpn& wanted) { wanted.sites[0].send = wanted.sites[2].receive = 500_mbps; });
  EXPECT_TRUE(uses("P", "R"));
}

TEST_P(LiveTraffic, OutlastsARerouteThereAndBack) {
  change([](Vpn& wanted) { wanted.constraints.exclude_links = {"P-Q", "P-R"}; });
  EXPECT_TRUE(uses("S", "T") && !uses("P", "Q"));
  change([](Vpn& wanted) { wanted.constraints.exclude_links = {"S-T", "P-R"}; });
  EXPECT_TRUE(uses("P", "Q") && !uses("S", "T"));
}

TEST_P(LiveTraffic, OutlastsTheDrainOfALinkAndOfANode) {
  drain_of({DrainTarget::Kind::link, "P-Q"});
  EXPECT_FALSE(uses("P", "Q") || uses("Q", "P"));
  provider.network().set_link(*provider.topology().find_link("P-Q"), false,
                              provider.world.lab().now());
  ASSERT_TRUE(uses("P", "R"));
  drain_of({DrainTarget::Kind::node, "R"});
  provider.network().stop(*provider.topology().find_node("R"));
  traffic.flow_for(50ms);
}

TEST_P(LiveTraffic, OutlastsAChangeToEveryOtherModel) {
  for (const Model other : all_models) {
    if (other == GetParam()) continue;
    change([other](Vpn& wanted) { wanted.model = other; });
    change([](Vpn& wanted) { wanted.model = GetParam(); });
  }
}

TEST_P(LiveTraffic, OutlastsSitesThatJoinAndLeave) {
  for (const char* pe : {"T", "D"}) {
    const Site site{"new", *provider.topology().find_node(pe), 25_mbps, 25_mbps};
    change([&](Vpn& wanted) { wanted.sites.push_back(site); });
    change([](Vpn& wanted) { wanted.sites.pop_back(); });
  }
}

TEST_P(LiveTraffic, OutlastsChangesThatOvertakeEachOther) {
  for (int wait = 1; wait < 24; wait += 2) {
    provider.amend("acme", [wait](Vpn& wanted) {
      wanted.constraints.exclude_links = {"P-Q", wait % 4 == 1 ? "P-R" : "S-T"};
      wanted.sites[wait % 5].send += 1_mbps;
    });
    traffic.flow_for(wait * 1ms);
  }
  carry_out();
}

TEST_P(LiveTraffic, OutlastsTheControllerAndTheAgentInTheMiddleOfAReroute) {
  for (const int wait : {1, 4, 7, 10, 13}) {
    provider.amend("acme", [wait](Vpn& wanted) {
      wanted.constraints.exclude_links = {"P-Q", wait % 2 == 0 ? "P-R" : "S-T"};
    });
    traffic.flow_for(wait * 1ms);
    provider.world.kill_agent();
    provider.world.kill_controller();
    traffic.flow_for(30ms);
    provider.world.start_controller();
    provider.world.start_agent();
    carry_out();
  }
}

// Never makes a hose smaller than it is in `first`, because the traffic fills those hoses.
void change_at_random(Vpn& vpn, const Vpn& first, const Topology& topology,
                      std::mt19937_64& random) {
  const std::size_t site = random() % first.sites.size();
  const auto raised = [&](Bandwidth rate) {
    return Bandwidth::from_kbps(rate.kbps() * static_cast<std::int64_t>(1 + random() % 4));
  };
  vpn.sites[site].send = raised(first.sites[site].send);
  vpn.sites[site].receive = raised(first.sites[site].receive);
  switch (random() % 6) {
    case 0:
      vpn.model = all_models.at(random() % all_models.size());
      break;
    case 1:
      vpn.sites.resize(first.sites.size());
      vpn.sites.push_back({"guest", NodeId(random() % topology.nodes().size()), 5_mbps, 7_mbps});
      break;
    case 2:
      break;
    default:
      vpn.constraints.exclude_links = {topology.links()[random() % topology.links().size()].name};
  }
}

// HYDRANT_SEEDS=FIRST-LAST chooses the seeds, to repeat one or to try many.
TEST(RandomChanges, LoseNoPacketThoughSignallingIsLossy) {
  unsigned long first = 1;
  unsigned long last = 8;
  if (const char* seeds = std::getenv("HYDRANT_SEEDS")) {
    ASSERT_EQ(std::sscanf(seeds, "%lu-%lu", &first, &last), 2) << "HYDRANT_SEEDS is like 7-7";
  }
  for (std::uint64_t seed = first; seed <= last; ++seed) {
    std::mt19937_64 random(seed);
    Provider provider(random_ring(random, 6));
    const RecordPtr vpn = provider.create(all_models.at(seed % all_models.size()),
                                          random_sites(random, 6, seed % 3 == 0));
    Traffic traffic(provider, random_matrix(*vpn, random));
    provider.network().set_impairments({.loss = 0.1, .duplication = 0.05, .reordering = 0.1});
    for (int change = 0; change < 8; ++change) {
      provider.amend("acme", [&](Vpn& wanted) {
        change_at_random(wanted, vpn->vpn(), provider.topology(), random);
      });
      random() % 2 == 0 ? traffic.flow_until_rest() : traffic.flow_for(random() % 100 * 1ms);
    }
    traffic.flow_until_rest();
    for (const auto& [cause, bytes] : traffic.stop_and_count_drops()) {
      ADD_FAILURE() << "seed " << seed << ": " << bytes << " bytes were dropped: " << cause;
    }
  }
}

class Faults : public testing::TestWithParam<Model> {};

INSTANTIATE_TEST_SUITE_P(Forwarding, Faults, testing::ValuesIn(all_models), model_label);

TEST_P(Faults, ACutLinkLosesPacketsOnlyUntilTheVpnHasMoved) {
  Provider provider(three_ways);
  const RecordPtr vpn = provider.create(GetParam(), {{"a", "A", 8, 8}, {"c", "C", 8, 8}});
  const Flows flows{flow_of(*vpn, "a", "c", 8_mbps)};
  Traffic traffic(provider, flows);
  provider.network().set_link(*provider.topology().find_link("P-Q"), false,
                              provider.world.lab().now());
  const auto trace = lab::send_probe(provider.network(), vpn->id, HoseId(1), HoseId(2)).value();
  EXPECT_TRUE(trace.drop);
  EXPECT_EQ(trace.last, provider.topology().find_node("P"));

  traffic.flow_until_rest();
  EXPECT_FALSE(traffic.stop_and_count_drops().empty());
  EXPECT_TRUE(is_delivered_within_reservations(provider.topology(), provider.play(flows)));
}

// A packet could easily reach the wrong VPN here: the VPNs have the same hose IDs and addresses,
// and a restarted router assigns its labels anew.
TEST_P(Faults, RestartsSendNoPacketToAnotherVpn) {
  Provider provider(three_ways);
  std::vector<RecordPtr> vpns;
  for (int i = 0; i < 6; ++i) {
    vpns.push_back(
        provider.create(GetParam(), {{"a", "A", 8, 8}, {"c", "C", 8, 8}}, std::to_string(i)));
  }
  const Flows flows{flow_of(*vpns[2], "a", "c", 8_mbps), flow_of(*vpns[2], "c", "a", 8_mbps)};

  struct Watcher : lab::TrafficWatcher {
    void on_crossing(std::size_t, LaneId, const forwarding::PacketBatch&, session::Time) override {}
    void on_drop(std::size_t, NodeId, forwarding::Drop, std::int64_t) override { ++dropped; }
    void on_delivery(std::size_t tag, NodeId, forwarding::SiteName site,
                     const forwarding::PacketBatch&) override {
      EXPECT_EQ(site.vpn, VpnId(tag));
    }
    int dropped = 0;
  } watcher;
  lab::DataPlane plane(provider.network(), watcher);
  for (const RecordPtr& vpn : vpns) {
    ASSERT_TRUE(plane.attach({vpn->id, HoseId(1)}) && plane.attach({vpn->id, HoseId(2)}));
  }
  const Bytes packet = forwarding::test_packet({{}, lab::site_address(HoseId(2))}, 64);
  provider.network().set_impairments({.loss = 0.2});
  for (const char* router : {"C", "Q", "P", "C"}) {
    provider.network().restart(*provider.topology().find_node(router), provider.world.lab().now());
    for (int ms = 0; ms < 2000; ++ms) {
      provider.world.run_for(1ms);
      for (const RecordPtr& vpn : vpns) {
        plane.send(vpn->id.value(), {vpn->id, HoseId(1)}, {packet}, provider.world.lab().now());
      }
    }
  }
  EXPECT_GT(watcher.dropped, 0);
  provider.network().set_impairments({});
  provider.world.run_for(2min);
  EXPECT_TRUE(is_delivered_within_reservations(provider.topology(), provider.play(flows)));
}

}  // namespace
}  // namespace hydrant::test

#include "controller/model/topology.hpp"

#include <set>

#include <gtest/gtest.h>

#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {
namespace {

TEST(Topology, ABundleHasALaneForEachComponent) {
  const Topology net = make_topology({{"A", "B"}, {.a = "B", .b = "C", .components = 3}});
  const ArcId back = opposite(forward_arc(net.find_link("B-C").value()));

  EXPECT_EQ(net.lane_ids().size(), 8U);
  EXPECT_EQ(net.lanes_of(back).size(), 3U);
  EXPECT_EQ(net.node(net.tail(back)).name, "C");
  EXPECT_EQ(net.lane(lane_between(net, "C", "B")).component, ComponentId(1));
  EXPECT_EQ(net.lane(lane_between(net, "A", "B")).component, std::nullopt);
}

TEST(Topology, GeneratedAddressesStayWhenTheNetworkGrows) {
  const Topology before = make_topology({{"A", "B"}});
  const Topology after = make_topology({{"New", "B"}, {"A", "B"}});

  EXPECT_EQ(after.node(after.find_node("A").value()), before.nodes()[0]);
  EXPECT_EQ(after.links()[1].forward.address, before.links()[0].forward.address);
  EXPECT_EQ(after.links()[1].reverse.address, before.links()[0].reverse.address);
}

TEST(Topology, GeneratedAddressesAreUniqueInTheLargestNetwork) {
  std::vector<LinkSpec> links;
  for (int i = 1; i < 20'000; ++i) links.push_back({std::to_string(i - 1), std::to_string(i)});
  const Topology net = make_topology(links);

  std::set<IpAddress> addresses;
  for (const Node& node : net.nodes()) addresses.insert(node.router_id);
  for (const ArcId arc : net.arc_ids()) addresses.insert(net.direction(arc).address);
  EXPECT_EQ(addresses.size(), net.nodes().size() + net.arc_ids().size());
}

}  // namespace
}  // namespace hydrant::test

// Tests of reading and writing topologies in Hydrant's own JSON.
#include "controller/formats/json_writer.hpp"
#include "controller/formats/topology/topology_reader.hpp"
#include "controller/formats/topology/topology_summary.hpp"
#include "controller/model/limits.hpp"
#include "tests/controller/formats/checks.hpp"

namespace hydrant::test::own {
namespace {

Result<TopologyFile> read(std::string_view text) {
  return read_topology(text);
}

std::string with_link(const std::string& fields) {
  return R"({"nodes": [{"name": "Paris"}, {"name": "London"}],
             "links": [{"a": "Paris", "b": "London", )" +
         fields + "}]}";
}

constexpr std::string_view everything = R"({"name": "example",
  "nodes": [{"name": "Paris", "router_id": "192.0.2.1", "lat": 48.86, "lon": 2.35},
            {"name": "London", "router_id": "2001:db8::1", "role": "p", "lat": 51.51, "lon": -0.13},
            {"name": "東京 \"1\", a:\\"}],
  "links": [{"name": "par-lon", "a": "Paris", "b": "London", "cost": 10, "address": "198.51.100.0",
             "srlgs": ["channel"], "groups": ["subsea"],
             "components": [{"id": 1, "capacity_mbps": 10000, "address": "198.51.100.2"},
                            {"id": 2, "capacity_mbps": 0.001}],
             "reverse": {"cost": 15, "groups": []}},
            {"a": "Paris", "b": "東京 \"1\", a:\\", "capacity_mbps": 0, "cost": 0}]})";

TEST(TopologyJson, EveryFieldIsRead) {
  const Topology topology = must(read(everything)).topology;
  EXPECT_EQ(topology.name(), "example");
  EXPECT_EQ(topology.nodes()[1].router_id.text(), "2001:db8::1");
  EXPECT_EQ(topology.nodes()[1].role, NodeRole::p);

  const Link& bundle = topology.links()[0];
  EXPECT_EQ(bundle.forward.capacity, 10'000'001_kbps);
  EXPECT_EQ(bundle.reverse.capacity, 10'000'001_kbps);
  EXPECT_EQ(bundle.forward.cost, 10);
  EXPECT_EQ(bundle.reverse.cost, 15);
  EXPECT_NEAR(bundle.reverse.delay_ms, 1.72, 0.01);  // 343 km
  EXPECT_EQ(bundle.reverse.srlgs, std::vector<std::string>{"channel"});
  EXPECT_TRUE(bundle.reverse.groups.empty());
  EXPECT_EQ(bundle.forward.components[0].address.text(), "198.51.100.2");
  EXPECT_TRUE(bundle.reverse.components[0].address.is_unspecified());

  const Direction& bare = topology.links()[1].forward;
  EXPECT_EQ(bare.cost, 0);
  EXPECT_EQ(bare.delay_ms, 0);
}

TEST(TopologyJson, WhatIsWrittenReadsBackEqual) {
  const Topology topology = must(read(everything)).topology;
  EXPECT_EQ(must(read(topology_text(topology))).topology, topology);
}

// Among 8000 links, some names generate the same address. The addresses of those links must be
// written to the file.
TEST(TopologyJson, GeneratedAddressesSurviveButAreWrittenOnlyWhereTheyClash) {
  const Topology topology = must(read("a,b,capacity_mbps\n" + repeat("hub,n@,1\n", 8000))).topology;
  const std::string text = topology_text(topology);
  EXPECT_NE(text.find("\"address\""), std::string::npos);
  EXPECT_EQ(must(read(text)).topology, topology);
  EXPECT_EQ(topology_text(make_topology({{"A", "B"}})).find("address"), std::string::npos);
}

TEST(TopologyJson, AGeneratedNameNeverTakesAGivenOne) {
  const TopologyFile file = must(read(R"({"links": [
      {"a": "A", "b": "B", "capacity_mbps": 1}, {"a": "A", "b": "B", "capacity_mbps": 1},
      {"a": "A", "b": "B", "capacity_mbps": 1, "name": "A-B_2"}]})"));
  EXPECT_EQ(file.topology.links()[0].name, "A-B");
  EXPECT_EQ(file.topology.links()[1].name, "A-B_3");
  EXPECT_EQ(file.defaults, "2 router IDs, 2 link names, 3 costs of 1, 3 delays of 0");
}

TEST(TopologyJson, MistakesAreRefusedByPlaceAndCause) {
  expect_refusals(
      ErrorKind::invalid, read,
      {{with_link(R"("capacity": 1)"),
        "line 2: links[0].capacity: unknown field 'capacity' (did you mean 'capacity_mbps'?)"},
       {with_link(R"("capacity_mbps": -1)"),
        "links[0].capacity_mbps: the rate -1 Mbit/s is negative"},
       {with_link(R"("capacity_mbps": 1, "reverse": {"cost": -2})"),
        "reverse.cost: -2 is negative"},
       {with_link(R"("cost": 1)"), "1 of 1 link has no capacity_mbps"},
       {with_link(R"("capacity_mbps": 3, "components": [{"id": 1, "capacity_mbps": 2}])"),
        "add up to 2"},
       {with_link(
            R"("components": [{"id": 1, "capacity_mbps": 2}, {"id": 1, "capacity_mbps": 2}])"),
        "duplicate component id 1"},
       {with_link(
            R"("components": [{"id": 1, "capacity_mbps": 2}], "reverse": {"components": []})"),
        "same component ids"},
       {R"({"nodes": [{"name": "Paris"}], "links": [{"a": "Paris", "b": "Pariss"}]})",
        "link to unknown node 'Pariss' (did you mean 'Paris'?)"},
       {R"({"links": [{"a": "A", "b": "A"}]})", "from 'A' to itself"},
       {R"({"links": [{"name": "x", "a": "A", "b": "B"}, {"name": "x", "a": "A", "b": "B"}]})",
        "duplicate link name 'x'"},
       {R"({"nodes": [{"name": "A"}, {"name": "A"}]})", "duplicate node 'A'"},
       {R"({"nodes": [{"name": "A\u0000"}]})", "nodes[0].name: the name 'A\\x00' has a NUL byte"},
       {R"({"nodes": [{"name": "A", "lat": 91, "lon": 0}]})", "lat: 91 is not between"},
       {R"({"nodes": [{"name": "A", "lat": 1}]})", "'lon' is missing"},
       {R"({"nodes": [{"name": "A", "role": "core"}]})", "neither 'pe' nor 'p'"},
       {R"({"nodes": [{"name": "A", "router_id": "1.2.3"}]})", "router_id: '1.2.3' is not an"},
       {R"({"nodes": [{"name": "A", "router_id": "192.0.2.1"}, {"name": "B", "router_id": "192.0.2.1"}]})",
        "duplicate address 192.0.2.1"},
       {R"({"name": "acme", "sites": []})", "this is a VPN"}});
}

TEST(TopologyLimits, ALimitIsReachedButNotPassed) {
  const std::string header = "a,b,capacity_mbps\n";
  EXPECT_TRUE(read(header + repeat("hub,n@,100000000\n", limits::nodes - 1)));
  EXPECT_TRUE(read(header + repeat("x,y,1\n", limits::links)));
  expect_refusals(
      ErrorKind::too_large, read,
      {{header + repeat("hub,n@,1\n", limits::nodes), "limit of 20000 nodes"},
       {header + repeat("x,y,1\n", limits::links + 1), "limit of 100000 links"},
       {header + "x,y,100000001", "limit of 100000000 Mbit/s"},
       {"{\"nodes\": [" + repeat("{},", limits::nodes) + "{}]}", "limit of 20000"},
       {"graph [ directed 1 node [id 0] node [id 1]" +
            repeat(" edge [source 0 target 1]", limits::links + 1) + "]",
        "limit of 100000 links"},
       {"a,b,srlgs\n" + repeat("x,y," + repeat("s|", 1000) + "\n", 1001), "limit of 1000000 SRLGs"},
       {"<graphml><key id='srlg'><default>" + repeat("s,", 200) + "</default></key></graphml>",
        "defaults of 255 bytes"},
       {"NODES 1e18\n", "limit of 20000 nodes"},
       {repeat("graph [", 100), "limit of 64 deep"},
       {repeat("<graphml>", 100), "limit of 64 deep"},
       {"<graphml " + repeat("a@='' ", 300'000) + "/>", "limit of 1 MiB"}});
}

TEST(TopologySummary, ParallelLinksAndRingsAreNoBridges) {
  const Topology topology = make_topology(
      {{"X", "Y"}, {"X", "Y"}, {"A", "B"}, {"B", "C"}, {"C", "A"}, {"C", "D"}, {"D", "E"}});
  const TopologySummary summary = summarise(topology);
  EXPECT_EQ(summary.bridges, (std::vector{*topology.find_link("C-D"), *topology.find_link("D-E")}));
  ASSERT_EQ(summary.pieces.size(), 2);
  EXPECT_EQ(summary.pieces[0].size(), 5);
}

}  // namespace
}  // namespace hydrant::test::own

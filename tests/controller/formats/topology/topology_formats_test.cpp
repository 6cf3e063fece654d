// Tests of the topology formats of other tools.
#include "controller/formats/topology/topology_reader.hpp"
#include "tests/controller/formats/checks.hpp"

namespace hydrant::test::foreign {
namespace {

Result<TopologyFile> read(std::string_view text) {
  return read_topology(text);
}

TopologyFile read_with_capacity(std::string_view text) {
  return must(read_topology(text, {.capacity = 7_mbps}));
}

std::vector<std::string> node_names(const Topology& topology) {
  std::vector<std::string> names;
  for (const Node& node : topology.nodes()) names.push_back(node.name);
  return names;
}

constexpr std::string_view zoo_graphml = R"(
<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label"/><key id="d1" for="node" attr.name="hyperedge"/>
  <key id="d2" for="node" attr.name="Latitude"/><key id="d3" for="node" attr.name="Longitude"/>
  <key id="d4" for="edge" attr.name="LinkSpeedRaw"/><key id="d5" for="edge" attr.name="LinkSpeed"/>
  <key id="d6" for="graph" attr.name="label"/>
  <graph edgedefault="undirected"><data key="d6">Tiny</data>
    <node id="0"><data key="d0">K&#246;ln &amp; Bonn</data>
      <data key="d2">50.9</data><data key="d3">7.0</data></node>
    <node id="1"><data key="d0">Ulm</data></node>
    <node id="7"><data key="d0">Ulm</data><data key="d1">1</data></node>
    <edge source="1" target="7"><data key="d5">1-20</data></edge>
    <edge source="0" target="1"><data key="d4">2500000000.0</data><data key="d5">2.5</data></edge>
    <edge source="0" target="1"/><edge source="1" target="1"/>
  </graph>
</graphml>)";

constexpr std::string_view zoo_gml = R"(# drawn by hand
Creator "a tool"
graph
[ label "Tiny"
  node [ id 0 label "K&ouml;ln &amp; Bonn" Latitude 50.9 Longitude 7.0 graphics [ x 400 ] ]
  node [ id 1 label "Ulm" ] node [ id 7 label "Ulm" hyperedge 1 ]
  edge [ source 0 target 1 LinkSpeed "2.5" LinkSpeedRaw 2500000000.0 ]
  edge [ source 1 target 1 ] edge [ source 0 target 1 ] edge [ source 1 target 7 LinkSpeed "1-20" ]
])";

TEST(Zoo, RepeatsLoopsAndJunctionsAreMendedWithNotes) {
  const TopologyFile file = read_with_capacity(zoo_graphml);
  const Topology& topology = file.topology;
  EXPECT_EQ(topology.name(), "Tiny");
  EXPECT_EQ(node_names(topology), (std::vector<std::string>{"Köln & Bonn", "Ulm", "Ulm_7"}));
  EXPECT_EQ(topology.nodes()[0].coordinates, (Coordinates{50.9, 7}));
  EXPECT_EQ(topology.nodes()[2].role, NodeRole::p);
  ASSERT_EQ(topology.links().size(), 3);
  EXPECT_EQ(topology.links()[0].reverse.capacity, 2500_mbps);
  EXPECT_EQ(topology.links()[2].forward.capacity, 7_mbps);
  EXPECT_TRUE(noted(file.notes, "renamed 1 node with a repeated name: 'Ulm_7'"));
  EXPECT_TRUE(noted(file.notes, "left out 1 link from a node to itself"));
  EXPECT_TRUE(noted(file.notes, "gave 7 Mbit/s to 2 links"));
}

TEST(Zoo, GmlGivesTheSameTopologyWhateverTheOrderOfItsEdges) {
  EXPECT_EQ(read_with_capacity(zoo_gml).topology, read_with_capacity(zoo_graphml).topology);
}

TEST(Zoo, ACapacityIsNeverInventedInSilence) {
  EXPECT_TRUE(refused(read(zoo_gml), ErrorKind::invalid, "2 of 3 links have no capacity"));
  EXPECT_TRUE(refused(read(zoo_gml), ErrorKind::invalid, "--capacity"));
  const TopologyFile file = must(read_topology(zoo_gml, {.last_resort_capacity = 9_mbps}));
  EXPECT_TRUE(noted(file.notes, "assumed 9 Mbit/s for 2 links"));
}

TEST(Graphml, AYedDrawingHasItsLabelsGroupsDefaultsAndArrows) {
  const TopologyFile file = must(read(R"(<graphml xmlns:y="y">
    <key id="g" for="node" yfiles.type="nodegraphics"/>
    <key id="c" for="edge" attr.name="Bandwidth"><default>10G</default></key>
    <graph edgedefault="directed">
      <node id="box"><graph>
        <node id="box::n0"><data key="g"><y:ShapeNode><y:NodeLabel>core
          one<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node>
      <node id="n1"/>
      <edge source="box::n0" target="n1"/>
      <edge source="box::n0" target="n1"><data key="c">40G</data></edge>
    </graph></graphml>)"));
  EXPECT_EQ(node_names(file.topology), (std::vector<std::string>{"core one", "n1"}));
  EXPECT_EQ(file.topology.links()[0].reverse.capacity, 10'000_mbps);
  EXPECT_EQ(file.topology.links()[1].reverse.capacity, 40'000_mbps);
  EXPECT_TRUE(noted(file.notes, "2 arcs with no opposite: read as full duplex"));
}

TEST(Xml, EntitiesAreNotExpanded) {
  expect_refusals(
      ErrorKind::malformed, read,
      {{R"(<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>)",
        "entities are not expanded"},
       {R"(<!DOCTYPE g SYSTEM "graphml.dtd"><graphml>&b;</graphml>)", "entities are not expanded"},
       {"<graphml>&b;</graphml>", "undefined entity"}});
}

TEST(NodeLink, OppositeArcsArePairedAndALoneOneIsOneWay) {
  const TopologyFile file = must(read(R"({"directed": true, "multigraph": false,
    "graph": {"name": "g"},
    "nodes": [{"id": 1, "name": "A", "pos": [2.5, 48]}, {"id": "b"}, {"id": [0, 1]}],
    "edges": [{"source": 1, "target": "b", "capacity": 10, "weight": 2, "dist": 500},
              {"source": "b", "target": [0, 1], "capacity_gbps": 1, "srlgs": ["duct", 7]},
              {"source": "b", "target": 1, "capacity": 20, "latency": "1700 us"}]})"));
  const Topology& topology = file.topology;
  EXPECT_EQ(node_names(topology), (std::vector<std::string>{"A", "b", "0_1"}));
  EXPECT_EQ(topology.nodes()[0].coordinates, (Coordinates{48, 2.5}));
  ASSERT_EQ(topology.links().size(), 2);
  const auto values = [](const Direction& side) {
    return std::tuple(side.capacity, side.cost, side.delay_ms);
  };
  EXPECT_EQ(values(topology.links()[0].forward), std::tuple(10_mbps, 2.0, 2.5));
  EXPECT_EQ(values(topology.links()[0].reverse), std::tuple(20_mbps, 1.0, 1.7));
  EXPECT_EQ(topology.links()[1].forward.capacity, 1000_mbps);
  EXPECT_EQ(topology.links()[1].reverse.capacity, 0_mbps);
  EXPECT_EQ(topology.links()[1].forward.srlgs, (std::vector<std::string>{"duct", "7"}));
  EXPECT_TRUE(noted(file.notes, "read 'capacity' as Mbit/s"));
}

TEST(NodeLink, NodesWithoutIdsAreFoundByPositionOrName) {
  const std::string nodes =
      R"({"nodes": [{"name": "A", "pos": [900, 1]}, {"name": "B"}], "links": )";
  const TopologyFile file = read_with_capacity(nodes + R"([{"source": 0, "target": 1}]})");
  EXPECT_EQ(read_with_capacity(nodes + R"([{"source": "A", "target": "B"}]})").topology,
            file.topology);
  EXPECT_FALSE(file.topology.nodes()[0].coordinates);
  EXPECT_TRUE(noted(file.notes, "not degrees"));
}

constexpr std::string_view sndlib_native = R"(?SNDlib native format; type: network; version: 1.0
META (
  unit = GBITPERSEC
  origin = made up (for a test
)
NODES (
  A ( 4.5 52.2 )  # a comment
  B
)
LINKS (
  L1 ( A B ) 10.00 0.00 2.50 0.00 ( 40.00 1.00 )
  L2 ( A B ) 0.00 0.00 0.00 0.00 ( 100.00 9.00 40.00 5.00 )
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 )
  )
))";

TEST(Sndlib, BothFormsGiveInstalledCapacityElseTheLargestModule) {
  const TopologyFile file = must(read(sndlib_native));
  EXPECT_EQ(file.topology.links()[0].forward.capacity, 10'000_mbps);
  EXPECT_EQ(file.topology.links()[0].forward.cost, 2.5);
  EXPECT_EQ(file.topology.links()[1].forward.capacity, 100'000_mbps);
  EXPECT_EQ(file.topology.links()[1].forward.cost, 1);
  EXPECT_TRUE(noted(file.notes, "largest module"));
  EXPECT_EQ(read_with_capacity(sndlib_native).topology.links()[1].forward.capacity, 7_mbps);

  EXPECT_EQ(file.topology, must(read(R"(<network><meta><unit>GBITPERSEC</unit></meta>
    <networkStructure><nodes coordinatesType="geographical">
      <node id="A"><coordinates><x>4.5</x><y>52.2</y></coordinates></node><node id="B"/></nodes>
    <links><link id="L1"><source>A</source><target>B</target><routingCost>2.5</routingCost>
        <preInstalledModule><capacity>10</capacity></preInstalledModule></link>
      <link id="L2"><source>A</source><target>B</target><additionalModules>
        <addModule><capacity>100</capacity></addModule></additionalModules></link>
    </links></networkStructure></network>)"))
                               .topology);
}

std::string repetita(const std::string& edges) {
  return "NODES 2\nlabel x y\nA 0.0 0.0\nB 0.0 0.0\n\nEDGES 2\nlabel src dest weight bw delay\n" +
         edges;
}

TEST(Repetita, EachDirectionKeepsItsValues) {
  const Topology topology = must(read(repetita("e0 0 1 5 2400000 7\ne1 1 0 9 1000 8\n"))).topology;
  ASSERT_EQ(topology.links().size(), 1);
  EXPECT_EQ(topology.links()[0].forward.capacity, 2400_mbps);
  EXPECT_EQ(topology.links()[0].reverse.cost, 9);
  EXPECT_EQ(topology.links()[0].reverse.delay_ms, 8);
  EXPECT_FALSE(topology.nodes()[0].coordinates);

  const TopologyFile micro = must(read(repetita("e0 0 1 5 1 1913\ne1 1 0 5 1 10\n")));
  EXPECT_EQ(micro.topology.links()[0].reverse.delay_ms, 0.01);
  EXPECT_TRUE(noted(micro.notes, "delays as microseconds"));
}

TEST(LinksCsv, EveryWayOfSavingGivesTheCleanResult) {
  const Topology clean =
      must(read("a,b,capacity_mbps,cost\nKöln,\"Ulm, Süd\",2500,1.5\nKöln,Bonn,10000,\n")).topology;
  EXPECT_EQ(node_names(clean), (std::vector<std::string>{"Köln", "Ulm, Süd", "Bonn"}));
  for (const char* text :
       {"sep=;\r\nSource;Target;Bandwidth;Metric\r\nKöln;Ulm, "
        "Süd;2.500;1,5\r\nKöln;Bonn;10.000\r\n",
        "[Draft] \"Links, from A to B\n,,\n\nFrom\tTo\tCapacity (Gbit/s)\tCost\t\nKöln\tUlm, "
        "Süd\t2.5\t1.5\t\n\t\t\nköln\tBonn\t10",
        ",\"A-End\", \"Z-End\" ,\"Link\nspeed\",TE metric,notes\n1, Köln , \"Ulm, "
        "Süd\",2.5G,1.5,\"said \"\"no\"\"\"\n# spare\n2,Köln,Bonn,\"10,000\",,",
        "a|b|Mbps|weight|cost\nKöln|Ulm, Süd|2500|9|1.5\na|b|Mbps|weight|cost\nKöln|Bonn|1e4|9|"}) {
    EXPECT_EQ(must(read(text)).topology, clean) << text;
  }
}

TEST(LinksCsv, ARowOfTotalsIsNoLinkButANodeMayBeCalledTotal) {
  const Topology topology = must(read("a,b,capacity_mbps\nTotal,Paris,5\nTotal,,5\n")).topology;
  EXPECT_EQ(topology.links().size(), 1);
}

TEST(LinksCsv, WhatWasAssumedIsNoted) {
  const TopologyFile file = must(read("a,b,bandwidth,cots\nA,B,\"1,000\",3\nb,A,5,3\n"));
  for (const char* words :
       {"ignored 1 column: 'cots'", "read 'bandwidth' as Mbit/s", "'1,000' with a decimal point",
        "other spellings of earlier nodes: 'b'", "listed from both ends"}) {
    EXPECT_TRUE(noted(file.notes, words));
  }
}

TEST(BadTopologies, TheMessageGivesTheLineAndTheCause) {
  expect_refusals(
      ErrorKind::invalid, read,
      {{"a;b;capacity_mbps\nA;B;1.000\n", "line 2: capacity_mbps: '1.000' is ambiguous"},
       {"a,b,capacity_mbps\nA,B,2,5\n", "line 2: the row has 4 cells"},
       {"a,b,capacity_mbps,notes\nA,B,1,\"x\ny\"\n,C,1\n", "line 4: a: the cell is empty"},
       {"a,b,cost,Cost\n", "two columns give cost"},
       {"a,bee,capacity_mbps\n", "no column 'b'; it has 'bee'"},
       {"a,b,capacity_mbps\n", "no links"},
       {"graph [ node [ id 0 ]\n edge [ source 0 target 5 ] ]", "line 2: link to unknown node '5'"},
       {"graph [ node [ id 0 ]\n node [ id 0 ] ]", "line 2: duplicate node '0'"},
       {"<graphml><graph>\n<edge source='a'/></graph></graphml>",
        "line 2: graph.edge: '@target' is missing"}});
  expect_refusals(ErrorKind::malformed, read,
                  {{"Dear colleague,\nhere is the network.", "cannot tell the format"},
                   {"a,b\nA,\"B\nC,D\n", "line 2: a quote is opened and never closed"},
                   {"graph [\n node [ id 0 ", "line 2: graph.node: the text ends before its ']'"},
                   {"\n<graphml>\n<graph></graphml>", "line 3: not valid XML: mismatched tag"},
                   {"<html/>", "neither GraphML nor SNDlib"},
                   {"NODES (\n A\n)\nLINKS (\n L ( A B ) lots\n)",
                    "line 5: expected the pre-installed capacity"},
                   {"NODES (\n A\n B\n", "line 1: the NODES section is never closed"},
                   {repetita("e0 0 1 5 1 7\n"), "line 6: EDGES promises 2 rows, but has 1"}});
}

}  // namespace
}  // namespace hydrant::test::foreign

// Tests of the JSON and CSV formats of VPNs, sites and recorded traffic.
#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "controller/formats/topology/topology_reader.hpp"
#include "controller/formats/traffic/traffic_reader.hpp"
#include "controller/formats/vpn/vpn_reader.hpp"
#include "controller/model/limits.hpp"
#include "tests/controller/formats/checks.hpp"

namespace hydrant::test::vpns {
namespace {

const Topology& backbone() {
  static const Topology topology = must(read_topology(R"({
    "nodes": [{"name": "Paris"}, {"name": "Zürich"}, {"name": "Core", "role": "p"}],
    "links": [{"name": "west", "a": "Paris", "b": "Core", "capacity_mbps": 1, "groups": ["subsea"]},
              {"name": "east", "a": "Core", "b": "Zürich", "capacity_mbps": 1}]})"))
                                       .topology;
  return topology;
}

Result<VpnFile> read(std::string_view text) {
  return read_vpns(text, backbone());
}

const std::string hq = R"({"name": "hq", "pe": "Paris", "send_mbps": 400, "receive_mbps": 250})";

std::string with_fields(const std::string& fields) {
  return R"({"name": "acme", "sites": [)" + hq + "]" + fields + "}";
}

std::string with_site(const std::string& fields) {
  return R"({"name": "acme", "sites": [)" + hq + ", {" + fields + "}]}";
}

TEST(VpnJson, EveryFieldIsReadAndWrittenBack) {
  const VpnFile file = must(
      read(R"({"name": "acme", "customer": "Acme AG", "model": "sink-tree",
    "sites": [)" +
           hq + R"(, {"name": "店", "pe": " ZÜRICH", "send_mbps": 0.0014, "receive_mbps": 35000,
                              "role": "spoke", "dynamic": {"max_send_mbps": 5}}],
    "constraints": {"max_delay_ms": 30, "exclude_links": ["West"], "exclude_nodes": ["Core"],
                    "exclude_groups": ["subsea", "satellite"]}})"));
  EXPECT_FALSE(file.is_list);
  const Vpn& vpn = file.vpns.at(0);
  EXPECT_EQ(vpn.customer, "Acme AG");
  EXPECT_EQ(vpn.model, Model::sink_tree);
  EXPECT_EQ(vpn.sites.at(1), (Site{"店", NodeId(1), 1_kbps, 35'000_mbps, SiteRole::spoke,
                                   DynamicRange{5_mbps, 35'000_mbps}, HoseId(2)}));
  EXPECT_EQ(vpn.constraints, (Constraints{30, {"west"}, {"Core"}, {"subsea", "satellite"}}));
  EXPECT_TRUE(noted(file.notes, "no link is in these excluded groups: 'satellite'"));
  EXPECT_EQ(must(read(vpn_json(backbone(), vpn).dump())).vpns.at(0), vpn);
}

TEST(VpnJson, WhatWasNotAskedForIsNotWritten) {
  EXPECT_EQ(vpn_json(backbone(), must(read(with_fields(""))).vpns.at(0)).dump(),
            R"({"name":"acme","model":"vpn-specific","sites":[{"name":"hq","pe":"Paris",)"
            R"("send_mbps":400,"receive_mbps":250,"role":"hub"}]})");
  EXPECT_EQ(rate_json(99'999'999'999_kbps).dump(), "99999999.999");
}

TEST(VpnJson, AListOfOneIsStillAList) {
  EXPECT_TRUE(must(read("[" + with_fields("") + "]")).is_list);
}

TEST(VpnJson, MistakesAreRefusedByField) {
  const std::string rates = R"(, "send_mbps": 9, "receive_mbps": 9)";
  expect_refusals(
      ErrorKind::invalid, read,
      {{with_site(R"("name": "hq", "pe": "Paris")" + rates), "sites[1]: duplicate site 'hq'"},
       {with_site(R"("name": "", "pe": "Paris")" + rates), "sites[1].name: the name is empty"},
       {with_site(R"("name": "x", "pe": "Zurich")" + rates),
        "sites[1].pe: unknown node 'Zurich' (did you mean 'Zürich'?)"},
       {with_site(R"("name": "x", "pe": "Core")" + rates), "'Core' is not a PE"},
       {with_site(R"("name": "x", "pe": "Paris", "send": 1)"), "(did you mean 'send_mbps'?)"},
       {with_site(R"("name": "x", "pe": "Paris", "send_mbps": 1)"), "'receive_mbps' is missing"},
       {with_site(R"("name": "x", "pe": "Paris", "dynamic": {"max_send_mbps": 8})" + rates),
        "max_send_mbps is 8, which is below send_mbps of 9"},
       {with_fields(R"(, "model": "mesh")"), "model: unknown model 'mesh'"},
       {with_fields(R"(, "state": "active")"), "unknown field 'state'"},
       {with_fields(R"(, "constraints": {"exclude_links": ["wst"]})"), "did you mean 'west'"},
       {with_fields(R"(, "constraints": {"exclude_groups": ["subsee"]})"), "did you mean 'subsea'"},
       {R"({"name": "acme", "sites": []})", "at least one site"},
       {"[" + with_fields("") + "," + with_fields("") + "]", "[1]: duplicate VPN 'acme'"}});
  expect_refusals(
      ErrorKind::too_large, read,
      {{with_site(R"("name": "x", "pe": "Paris", "send_mbps": 9223372036854775808)"),
        "sites[1].send_mbps"},
       {R"({"name": "a", "sites": [)" + repeat("{},", limits::sites) + "{}]}", "limit of 4096"},
       {"vpn,site,pe,send,receive\n" + repeat("a,s@,Paris,1,1\n", limits::sites + 1),
        "limit of 4096"}});
}

TEST(VpnJson, AnAnswerCanBeSentBackToItsUrl) {
  const std::string answer = with_fields(R"(, "state": "active", "generation": 2, "plan": {})");
  EXPECT_TRUE(read_vpns(answer, backbone(), {.name = "acme"}));
  EXPECT_TRUE(refused(read_vpns(answer, backbone(), {.name = "other"}), ErrorKind::invalid, "URL"));
  EXPECT_EQ(must(read_vpns("{\"sites\": [" + hq + "]}", backbone(), {.name = "x"})).vpns[0].name,
            "x");
}

TEST(VpnJson, AStoredExclusionOutlivesItsLink) {
  const std::string text = with_fields(R"(, "constraints": {"exclude_links": ["gone"]})");
  const auto after_excluding = [&](const std::string& link) {
    const Vpn former{.constraints = {.exclude_links = {link}}};
    return read_vpns(text, backbone(), {.replaced = &former});
  };
  EXPECT_TRUE(refused(after_excluding("other"), ErrorKind::invalid, "gone"));
  const VpnFile file = must(after_excluding("gone"));
  EXPECT_EQ(file.vpns[0].constraints.exclude_links, std::vector<std::string>{"gone"});
}

TEST(SiteJson, APatchKeepsWhatItLeavesOut) {
  const Site old{"hq",     NodeId(0), 4_mbps, 5_mbps, SiteRole::spoke, DynamicRange{8_mbps, 9_mbps},
                 HoseId(7)};
  const auto patch = [&](std::string_view text) { return read_site(text, backbone(), "hq", &old); };
  Site wanted = old;
  wanted.send = 6_mbps;
  wanted.dynamic->max_receive = 20_mbps;
  EXPECT_EQ(must(patch(R"({"send_mbps": 6, "dynamic": {"max_receive_mbps": 20}})")), wanted);
  EXPECT_FALSE(must(patch(R"({"dynamic": null})")).dynamic);
  expect_refusals(ErrorKind::invalid, patch,
                  {{R"({"send_mbps": 9})", "below send_mbps"},
                   {R"({"send_mbps": null})", "expected a number"},
                   {R"({"name": "branch"})", "not the URL's"}});
  EXPECT_TRUE(
      refused(read_site("{}", backbone(), "hq", nullptr), ErrorKind::invalid, "'pe' is missing"));
}

TEST(SitesCsv, RowsGatherIntoVpnsInTheOrderOfTheFile) {
  const VpnFile file = must(
      read("Orders for May\n\nVPN;Site;PE;Send (Mbit/s);Receive (Mbit/s);Role;Max send Mbps;Model\n"
           "b;hq;paris;1.000;2,5;Hub;2G;\na;hq;Paris;1;1\nb;shop;Zürich;1;1;SPOKE;;Sink tree\n"));
  ASSERT_EQ(file.vpns.size(), 2);
  EXPECT_TRUE(file.is_list);
  EXPECT_EQ(file.vpns[0].model, Model::sink_tree);
  EXPECT_EQ(
      file.vpns[0].sites,
      (std::vector<Site>{{"hq", NodeId(0), 1000_mbps, 2500_kbps, SiteRole::hub,
                          DynamicRange{2000_mbps, 2500_kbps}, HoseId(1)},
                         {"shop", NodeId(1), 1_mbps, 1_mbps, SiteRole::spoke, {}, HoseId(2)}}));
  EXPECT_EQ(file.vpns[1].name, "a");
}

TEST(SitesCsv, WithoutAVpnColumnTheCallerNamesIt) {
  const std::string text = "site,pe,send_mbps,receive_mbps\nhq,Paris,1,1\n";
  EXPECT_EQ(must(read_vpns(text, backbone(), {.default_name = "may"})).vpns.at(0).name, "may");
  EXPECT_TRUE(refused(read(text), ErrorKind::invalid, "no column 'vpn'"));
}

TEST(SitesCsv, MistakesAreRefusedByLineAndColumn) {
  const std::string header = "vpn,site,pe,send_mbps,receive_mbps,model\n";
  expect_refusals(
      ErrorKind::invalid, read,
      {{header + "a,hq,Pariss,1,1", "line 2: pe: unknown node 'Pariss' (did you mean 'Paris'?)"},
       {header + "a,hq,Paris,1", "line 2: receive_mbps: the cell is empty"},
       {header + std::string("a,h\0q,Paris,1,1", 15), "site: the name 'h\\x00q' has a NUL"},
       {header + "a,x,Paris,1,1,pipe\na,y,Paris,1,1,sink-tree", "line 3: model: an earlier row"},
       {"vpn,site,send_mbps,receive_mbps\n", "no column 'pe'"}});
}

Result<TrafficFile> traffic(std::string_view text) {
  return read_traffic(text,
                      make_vpn(backbone(), Model::pipe, {{"hq", "Paris"}, {"shop", "Zürich"}}));
}

TEST(Traffic, RowsKeepTheirOrderHoweverTheyAreWritten) {
  const TrafficFile clean =
      must(traffic("time,site,send_mbps,receive_mbps\n"
                   "2004-03-13T00:00:00Z,shop,9.315,0\n2004-03-01T13:05:00Z,hq,1200.5,2\n"));
  ASSERT_EQ(clean.samples.size(), 2);
  EXPECT_EQ(utc_text(clean.samples[1].time), "2004-03-01T13:05:00Z");
  EXPECT_EQ(clean.samples[0].site, SiteId(1));
  EXPECT_EQ(clean.samples[0].send, 9315_kbps);
  EXPECT_TRUE(clean.notes.empty());

  for (const char* text :
       {"Timestamp;Site;Tx;Rx\n13/03/2004;Shop;9,315;0\n01/03/2004 13:05;hq;1.200,5;2\n",
        "Date,Time,Site,Send (kbit/s),Receive\n3/13/2004,12:00 AM,shop,9315,0\n3/1/2004,1:05 "
        "PM,hq,1200500,2"}) {
    const TrafficFile file = must(traffic(text));
    EXPECT_EQ(file.samples, clean.samples) << text;
    EXPECT_TRUE(noted(file.notes, "no zone as UTC"));
  }
}

TEST(Traffic, ThreeDecimalsThroughoutAreMeasurementsButRoundFiguresStayAmbiguous) {
  const std::string header = "time;site;send_mbps;receive_mbps\n";
  const TrafficFile file = must(traffic(header + repeat("2004-03-01 0:0@;hq;9,315;25,491\n", 3)));
  EXPECT_EQ(file.samples.at(0).send, 9315_kbps);
  EXPECT_TRUE(noted(file.notes, "'9,315' with a decimal comma"));
  EXPECT_TRUE(refused(traffic(header + repeat("2004-03-01 0:0@;hq;1,000;2,500\n", 9)),
                      ErrorKind::invalid, "ambiguous"));
}

TEST(Traffic, DoubtfulRowsAreRefusedWithTheReason) {
  const std::string header = "time,site,send_mbps,receive_mbps\n";
  expect_refusals(
      ErrorKind::invalid, traffic,
      {{header + "03/03/2004,hq,1,1\n03/04/2004,hq,1,1",
        "line 3: the date is ambiguous: it could be 2004-04-03T00:00:00Z or 2004-03-04"},
       {header + "13/03/2004,hq,1,1\n03/14/2004,hq,1,1",
        "line 3: time: '03/14/2004' has its day and month in another order"},
       {header + "2004-03-01,hq,1,1\n2004-03-01T01:00+01:00,hq,1,1",
        "line 3: site 'hq' already has a row"},
       {header + "2004-03-01,shpo,1,1", "did you mean 'shop'"},
       {header + "2004-03-01,hq,-1,1", "send_mbps: the rate -1 Mbit/s is negative"},
       {header, "no traffic"},
       {"site,send_mbps,receive_mbps\n", "no column 'time'"}});
}

}  // namespace
}  // namespace hydrant::test::vpns

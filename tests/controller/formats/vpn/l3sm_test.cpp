// Tests of reading and writing L3SM requests (RFC 8299).
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include <unistd.h>

#include "controller/formats/vpn/l3sm_writer.hpp"
#include "controller/formats/vpn/vpn_reader.hpp"
#include "tests/controller/formats/checks.hpp"
#include "tests/fixtures/paths.hpp"

namespace hydrant::test::l3sm {
namespace {

const Topology backbone = make_topology({{"Paris", "New York"}, {"Paris", "R&D <1>"}});

Result<VpnFile> read(std::string_view text) {
  return read_vpns(text, backbone);
}

std::string access(const std::string& id, const std::string& place, const std::string& attachment) {
  return fmt::format(R"({{"site-network-access-id": "{}", {}, "vpn-attachment": {{{}}},
      "service": {{"svc-input-bandwidth": "5000000", "svc-output-bandwidth": 1000, "svc-mtu": 1500}}}})",
                     id, place, attachment);
}

std::string site(const std::string& id, const std::string& accesses, const std::string& more = "") {
  return fmt::format(
      R"({{"site-id": "{}", {} "site-network-accesses": {{"site-network-access": [{}]}}}})", id,
      more, accesses);
}

std::string request(const std::string& services, const std::string& sites) {
  return fmt::format(R"({{"ietf-l3vpn-svc:l3vpn-svc": {{"vpn-services": {{"vpn-service": [{}]}},
                          "sites": {{"site": [{}]}}}}}})",
                     services, sites);
}

const std::string red = R"({"vpn-id": "red"})";
const std::string in_red = R"("vpn-id": "red")";
const std::string in_paris = R"("location-reference": "Paris")";
const std::string lone_site = site("hq", access("1", in_paris, in_red));

TEST(L3sm, InputIsWhatASiteReceivesAndTheRestIsListed) {
  const VpnFile file = must(
      read(request(R"({"vpn-id": "red", "customer-name": "Acme", "multicast": {}})", lone_site)));
  EXPECT_EQ(file.vpns.at(0).customer, "Acme");
  EXPECT_EQ(file.vpns.at(0).sites.at(0),
            (Site{"hq", NodeId(0), 1_kbps, 5_mbps, SiteRole::hub, {}, HoseId(1)}));
  EXPECT_EQ(file.notes, std::vector<std::string>{"ignored: 'multicast', 'svc-mtu'"});
}

TEST(L3sm, ASiteIsPlacedByMapThenBearerThenLocation) {
  const std::string places =
      R"("locations": {"location": [{"location-id": "L", "city": "paris"}, {"location-id": "M"}]},
                                "devices": {"device": [{"device-id": "ce", "location": "L"}]},)";
  const std::string text = request(
      red,
      site("hq",
           access("a", in_paris + R"(, "bearer": {"bearer-reference": "New York,ge-0/0/1.100"})",
                  in_red) +
               "," +
               access("b",
                      R"("device-reference": "ce", "bearer": {"bearer-reference": "circuit 9"})",
                      in_red) +
               "," + access("c", R"("location-reference": "M")", in_red),
           places));
  EXPECT_TRUE(
      refused(read(text), ErrorKind::invalid, "cannot place site 'hq': no PE is called 'M'"));

  const auto pes = must(read_site_pes({"hq.c=R&D <1>", "stray=Paris"}));
  const VpnFile file = must(read_vpns(text, backbone, {.site_pes = pes}));
  std::vector<std::string> placed;
  for (const Site& hose : file.vpns.at(0).sites) {
    placed.push_back(hose.name + "@" + backbone.node(hose.pe).name);
  }
  EXPECT_EQ(placed, (std::vector<std::string>{"hq.a@New York", "hq.b@Paris", "hq.c@R&D <1>"}));
  EXPECT_TRUE(noted(file.notes, "placed by location"));
  EXPECT_TRUE(noted(file.notes, "lacks: 'stray'"));
  EXPECT_TRUE(refused(read_site_pes({"hq"}), ErrorKind::invalid, "not SITE=PE"));
}

TEST(L3sm, RolesCountUnlessTheVpnIsDeclaredAnyToAny) {
  const std::string sites =
      site("hq", access("1", in_paris, in_red + R"(, "site-role": "hub-role")")) + "," +
      site("shop", access("1", in_paris, in_red + R"(, "site-role": "l3vpn:spoke-role")"));
  const auto role_of_shop = [&](const std::string& topology) {
    const std::string service = R"({"vpn-id": "red", "vpn-service-topology": )" + topology + "}";
    return must(read(request(service, sites))).vpns.at(0).sites.at(1).role;
  };
  EXPECT_EQ(role_of_shop(R"("ietf-l3vpn-svc:hub-spoke")"), SiteRole::spoke);
  EXPECT_EQ(role_of_shop(R"("hub-spoke-disjoint")"), SiteRole::spoke);
  EXPECT_EQ(role_of_shop("null"), SiteRole::spoke);
  EXPECT_EQ(role_of_shop(R"("any-to-any")"), SiteRole::hub);
}

TEST(L3sm, APolicyPutsOneAccessInSeveralVpns) {
  const VpnFile file = must(read(request(
      red + R"(, {"vpn-id": "blue", "vpn-service-topology": "hub-spoke"}, {"vpn-id": "idle"})",
      site("hq", access("1", in_paris, R"("vpn-policy-id": "both")"),
           R"("vpn-policies": {"vpn-policy": [{"vpn-policy-id": "both", "entries": [{"id": "1",
               "vpn": [{"vpn-id": "red"}, {"vpn-id": "blue", "site-role": "spoke-role"}]}]}]},)"))));
  ASSERT_EQ(file.vpns.size(), 2);
  EXPECT_TRUE(file.is_list);
  EXPECT_EQ(file.vpns[1].sites.at(0).role, SiteRole::spoke);
  EXPECT_EQ(file.vpns[1].sites.at(0).receive, 5_mbps);
  EXPECT_TRUE(noted(file.notes, "no sites: 'idle'"));
}

TEST(L3sm, InAListOfRequestsTheLastStateCounts) {
  const VpnFile file = must(read("[" + request(red, lone_site) + "," +
                                 request("", site("new", access("1", in_paris, in_red))) + "]"));
  ASSERT_EQ(file.vpns.size(), 1);
  EXPECT_EQ(file.vpns[0].sites.at(0).name, "new");
  EXPECT_TRUE(noted(file.notes, "took the last"));
  EXPECT_TRUE(noted(file.notes, "not in vpn-services"));
}

TEST(L3sm, MistakesAreRefusedByPlace) {
  expect_refusals(
      ErrorKind::invalid, read,
      {{request(red, lone_site + "," + lone_site), "sites.site[1]: duplicate site 'hq'"},
       {request(red, site("hq", R"({"site-network-access-id": "1"})")), "'service' is missing"},
       {request(red, site("hq", access("1", R"("location-reference": "Pariss")", in_red))),
        "did you mean 'Paris'"},
       {request(red, site("hq", access("1", in_paris, R"("vpn-policy-id": "p")"))),
        "no policy 'p'"},
       {request(red, site("hq", access("1", in_paris, in_red + R"(, "site-role": "hub")"))),
        "did you mean 'hub-role'"},
       {request(red, ""), "attaches no site"},
       {"<config><l3vpn-svc><sites nc:operation='delete'/></l3vpn-svc></config>",
        "cannot delete"}});
  EXPECT_TRUE(refused(read("<graphml/>"), ErrorKind::malformed, "not L3SM"));
}

std::vector<Vpn> samples() {
  Vpn mesh = make_vpn(backbone, Model::vpn_specific,
                      {{"a", "Paris", 0.001, 1e8}, {"b", "New York", 0, 7}});
  Vpn star = make_vpn(
      backbone, Model::vpn_specific,
      {{"東京 \"1\"", "R&D <1>", 9, 8}, {"it's ]]>", "Paris", 1, 2, SiteRole::spoke}}, "a&b");
  star.customer = "Müller & Söhne";
  return {mesh, star};
}

TEST(L3sm, WhatIsWrittenReadsBackEqual) {
  for (const Vpn& vpn : samples()) {
    const std::string xml = l3sm_xml_text(backbone, vpn);
    for (const std::string& text :
         {l3sm_json_text(backbone, vpn), xml, "<data>" + xml + "</data>"}) {
      EXPECT_EQ(must(read(text)).vpns, std::vector{vpn}) << text;
    }
  }
}

TEST(L3sm, WhatIsWrittenIsValidUnderYanglint) {
  const auto modules = shared_file("specs/yang");
  if (!modules) GTEST_SKIP() << "needs the YANG modules in specs/yang: set HYDRANT_SHARED";
  if (std::system("command -v yanglint > /dev/null") != 0) GTEST_SKIP() << "needs yanglint";
  const auto is_valid = [&](const std::string& text, std::string_view extension) {
    const std::string path = fmt::format("{}l3sm-{}.{}", testing::TempDir(), getpid(), extension);
    std::ofstream(path) << text;
    const std::string command =
        fmt::format("yanglint -Q -t config -p '{0}' '{0}'/ietf-l3vpn-svc*.yang '{1}' 2>&-",
                    modules->string(), path);
    const int status = std::system(command.c_str());
    std::filesystem::remove(path);
    return status == 0;
  };
  for (const Vpn& vpn : samples()) {
    EXPECT_TRUE(is_valid(l3sm_json_text(backbone, vpn), "json"));
    EXPECT_TRUE(is_valid(l3sm_xml_text(backbone, vpn), "xml"));
  }
  EXPECT_FALSE(is_valid(request(red, lone_site), "json"));
}

}  // namespace
}  // namespace hydrant::test::l3sm

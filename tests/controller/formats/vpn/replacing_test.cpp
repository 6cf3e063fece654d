// Tests of which fields a VPN keeps when a file replaces it, and of guarding names that a
// spreadsheet would take for formulas.
#include "controller/formats/text/formula_guard.hpp"
#include "controller/formats/vpn/l3sm_writer.hpp"
#include "controller/formats/vpn/vpn_reader.hpp"
#include "tests/controller/formats/checks.hpp"

namespace hydrant::test::replacing {
namespace {

const Topology backbone = make_topology({{"A", "B"}});

Vpn former() {
  Vpn vpn = make_vpn(backbone, Model::pipe, {{"hq", "A", 10, 10}, {"shop", "B", 5, 5}}, "acme");
  vpn.customer = "Acme";
  vpn.constraints.max_delay_ms = 30;
  vpn.sites[0].dynamic = {80_mbps, 90_mbps};
  vpn.sites[1].role = SiteRole::spoke;
  return vpn;
}

VpnFile replace(const Vpn& old, std::string_view text) {
  return must(read_vpns(text, backbone, {.name = old.name, .replaced = &old}));
}

TEST(Replacing, L3smThatIsSentBackChangesNothing) {
  Vpn spaced = former();
  spaced.name = " acme";
  spaced.customer = "Acme ";
  spaced.sites[0].name = " hq ";
  for (const Vpn& old : {former(), spaced}) {
    for (const auto write : {l3sm_json_text, l3sm_xml_text}) {
      const VpnFile file = replace(old, write(backbone, old));
      EXPECT_EQ(file.vpns[0], old);
      EXPECT_TRUE(noted(file.notes, "kept the model 'pipe'"));
      EXPECT_TRUE(noted(file.notes, "kept the constraints"));
      EXPECT_TRUE(noted(file.notes, "kept the dynamic range"));
    }
  }
}

TEST(Replacing, ACsvKeepsWhatItHasNoColumnFor) {
  Vpn wanted = former();
  wanted.sites[1].send = 7_mbps;
  const VpnFile file = replace(former(), "site,pe,send,receive\nhq,A,10,10\nshop,B,7,5");
  EXPECT_EQ(file.vpns[0], wanted);
  EXPECT_TRUE(noted(file.notes, "kept the spoke role of 'shop'"));

  const Vpn half = replace(former(), "site,pe,send,receive,max_send\nhq,A,10,10,20").vpns[0];
  EXPECT_EQ(half.sites[0].dynamic, (DynamicRange{20_mbps, 90_mbps}));
}

TEST(Replacing, WhatACsvStatesWins) {
  const Vpn vpn = replace(former(),
                          "customer,model,site,pe,send,receive,role,max_send,max_receive\n"
                          "Rival,sink-tree,hq,A,10,10,,,\n"
                          ",,shop,B,5,5,,,")
                      .vpns[0];
  EXPECT_EQ(vpn.customer, "Rival");
  EXPECT_EQ(vpn.model, Model::sink_tree);
  EXPECT_FALSE(vpn.sites[0].dynamic);
  EXPECT_EQ(vpn.sites[1].role, SiteRole::hub);
}

TEST(Replacing, AKeptMaximumRisesWithItsRate) {
  const VpnFile file = replace(former(), "site,pe,send,receive\nhq,A,100,10");
  EXPECT_EQ(file.vpns[0].sites[0].dynamic, (DynamicRange{100_mbps, 90_mbps}));
  EXPECT_TRUE(noted(file.notes, "raised the dynamic maximum to the new rate of 'hq'"));
}

TEST(Replacing, JsonKeepsOnlyTheCustomerAndCanRemoveIt) {
  const std::string sites =
      R"("sites": [{"name": "hq", "pe": "A", "send_mbps": 1, "receive_mbps": 1}])";
  const VpnFile silent = replace(former(), "{" + sites + "}");
  EXPECT_EQ(silent.notes, std::vector<std::string>{"kept the customer 'Acme'"});
  EXPECT_EQ(silent.vpns[0].customer, "Acme");
  EXPECT_EQ(silent.vpns[0].model, Model::vpn_specific);
  EXPECT_EQ(silent.vpns[0].constraints, Constraints());
  EXPECT_FALSE(silent.vpns[0].sites[0].dynamic);
  EXPECT_EQ(replace(former(), R"({"customer": "", )" + sites + "}").vpns[0].customer, "");
}

TEST(FormulaGuard, GuardsEachPlaceWhereACellMayStart) {
  const Cases cases{{"+47 shop", "'+47 shop"}, {"a; =1;b-c", "a; '=1;b-c"}, {"\"@x", "\"'@x"},
                    {"'-1", "''-1"},           {"'t Hoekje", "'t Hoekje"},  {"", ""}};
  for (const auto& [plain, guarded] : cases) EXPECT_EQ(formats::guard_formulas(plain), guarded);
  EXPECT_EQ(formats::unguard_formulas("+47 shop"), "+47 shop");
}

TEST(FormulaGuard, EveryShortTextComesBackAsItWas) {
  std::vector<std::string> texts{""};
  for (std::size_t i = 0; texts[i].size() < 5; ++i) {
    for (const char c : std::string_view("a'=; \"")) texts.push_back(texts[i] + c);
  }
  for (const std::string& text : texts) {
    ASSERT_EQ(formats::unguard_formulas(formats::guard_formulas(text)), text);
  }
}

}  // namespace
}  // namespace hydrant::test::replacing

// One router's forwarding, on tables and packets that are written out by hand.
#include "southbound/network/forwarding/forwarder.hpp"

#include <gtest/gtest.h>

#include "southbound/network/forwarding/customer_packet.hpp"
#include "southbound/network/forwarding/encapsulation.hpp"

namespace hydrant::forwarding {
namespace {

using namespace std::chrono_literals;
using rsvp::Label;
using session::Time;

IpAddress ip(std::string_view text) {
  return IpAddress::parse(text).value();
}

constexpr VpnId red{0x1234'5678};
constexpr VpnId blue{7};
constexpr SiteName hq{red, HoseId(1)};
constexpr SiteName shop{red, HoseId(2)};
constexpr SiteName kiosk{red, HoseId(3)};
constexpr Time start{1h};

// An IPv4 packet from 10.1.0.1 to 10.2.0.1, with a TTL of 64.
const Bytes ip_packet{0x45, 0, 0, 20, 0, 0, 0, 0, 64, 253, 0x65, 0xe9, 10, 1, 0, 1, 10, 2, 0, 1};

// West pushes label 100, the middle router swaps it for 200, and east pops that label. Each router
// has a policer of 8 Mbit/s, which is one byte a microsecond, with a burst of 20,000 bytes.
class ThreeRouters : public testing::Test {
 protected:
  ThreeRouters() {
    routes.add(red, *Prefix::parse("10.2.0.0/16"), {east_id, shop.hose});
    routes.add(red, *Prefix::parse("2001:db8::/32"), {east_id, shop.hose});
    routes.add(red, *Prefix::parse("10.3.0.0/16"), {west_id, kiosk.hose});
    program();
  }

  static router::OutSegment exit_by(unsigned interface, unsigned label, unsigned group = 1) {
    return {rsvp::InterfaceId(interface), {}, Label(label), {.source = HoseId(group)}, 8_mbps};
  }

  void program() {
    west.program(west_table);
    middle.program(middle_table);
    east.program(east_table);
  }

  // Passes the batch from router to router, and returns the result at the last router that
  // it reaches.
  ForwardingResult carry(PacketBatch& batch, Time now = start) {
    ForwardingResult result = west.from_site(hq, routes, batch, now);
    for (Forwarder* next : {&middle, &east}) {
      if (std::holds_alternative<OutgoingLane>(result.next)) result = next->from_link(batch, now);
    }
    return result;
  }

  std::optional<Drop> fate_of(Bytes bytes) {
    PacketBatch batch{std::move(bytes)};
    return carry(batch).drop;
  }

  std::int64_t delivered_of(std::int64_t count, Time now = start) {
    PacketBatch batch{to("10.2.0.1", 1000), count};
    carry(batch, now);
    return batch.count;
  }

  static Bytes to(std::string_view address, std::size_t size = 64, std::uint8_t ttl = 64) {
    return test_packet({ip(address), ip(address), ttl}, size);
  }

  static PacketBatch labelled(unsigned label, const ServiceLabels& service,
                              std::int64_t count = 1) {
    PacketBatch batch{to("10.2.0.1", 1000), count};
    encapsulate(batch.bytes, 0, {Label(label), 9}, service);
    return batch;
  }

  IpAddress west_id = ip("192.0.2.1");
  IpAddress east_id = ip("192.0.2.3");
  router::LabelTable west_table{
      .pushes = {{{red, hq.hose}, east_id, Generation(1), exit_by(1, 100)}},
      .hoses = {{red, hq.hose, {8_mbps, 8_mbps}}, {red, kiosk.hose, {8_mbps, 8_mbps}}}};
  router::LabelTable middle_table{.swaps = {{Label(100), exit_by(2, 200)}}};
  router::LabelTable east_table{
      .pops = {{Label(200), red}, {Label(201), blue}},
      .hoses = {{red, shop.hose, {8_mbps, 8_mbps}}, {blue, shop.hose, {8_mbps, 8_mbps}}}};
  Forwarder west{west_id};
  Forwarder middle{ip("192.0.2.2")};
  Forwarder east{east_id};
  SiteRoutes routes;
};

TEST_F(ThreeRouters, ImplicitNullGoesOutAsExplicitNull) {
  middle_table.swaps[0].out.label = Label(3);
  program();
  PacketBatch batch = labelled(100, {red, shop.hose});
  EXPECT_FALSE(middle.from_link(batch, start).drop);
  EXPECT_EQ(read_top_label(batch.bytes).value().label, Label(0));
}

TEST_F(ThreeRouters, BytesAreThoseOfTheRfcs) {
  PacketBatch batch{ip_packet};
  EXPECT_EQ(std::get<OutgoingLane>(west.from_site(hq, routes, batch, start).next).interface.value(),
            1U);
  Bytes expected{0x19, 0xeb, 0,    44,   0, 0,  // port 6635, the length, no checksum
                 0x00, 0x06, 0x40, 63,          // label 100
                 0x11, 0x23, 0x40, 0xff,        // VPN 0x1234....
                 0x15, 0x67, 0x80, 0xff,        // VPN 0x....5678
                 0x20, 0x00, 0x21, 0xff};       // from a hub to hose 2; bottom of stack
  expected.insert(expected.end(), ip_packet.begin(), ip_packet.end());
  EXPECT_GE(batch.bytes[0], 0xc0);  // the source port is from 49152 up
  EXPECT_EQ(Bytes(batch.bytes.begin() + 2, batch.bytes.end()), expected);

  EXPECT_EQ(std::get<OutgoingLane>(middle.from_link(batch, start).next).interface.value(), 2U);
  std::ranges::copy(Bytes{0x00, 0x0c, 0x80, 62}, expected.begin() + 6);
  EXPECT_EQ(Bytes(batch.bytes.begin() + 2, batch.bytes.end()), expected);

  EXPECT_EQ(std::get<SiteName>(east.from_link(batch, start).next), shop);
  expected = ip_packet;
  expected[8] = 61;
  expected[10] = 0x68;
  EXPECT_EQ(batch.bytes, expected);
}

TEST_F(ThreeRouters, EachRouterTakesOneFromTheTtl) {
  for (const char* address : {"10.2.0.1", "2001:db8::1"}) {
    for (const std::uint8_t ttl : {0, 1, 2, 3}) {
      EXPECT_EQ(fate_of(to(address, 64, ttl)), Drop::expired);
    }
    PacketBatch batch{to(address, 64, 4)};
    EXPECT_FALSE(carry(batch).drop);
    EXPECT_EQ(batch.bytes, to(address, 64, 1));
  }
  EXPECT_EQ(middle.drops().at(Drop::expired), 2);
}

TEST_F(ThreeRouters, SitesOfOnePeTalkWithoutALabel) {
  PacketBatch batch{to("10.3.0.1")};
  EXPECT_EQ(std::get<SiteName>(carry(batch).next), kiosk);
  EXPECT_EQ(batch.bytes, to("10.3.0.1", 64, 63));
}

TEST_F(ThreeRouters, SpokesReachOnlyHubs) {
  west_table.hoses[0].role = SiteRole::spoke;
  program();
  EXPECT_FALSE(fate_of(to("10.2.0.1")));
  west_table.hoses[1].role = east_table.hoses[0].role = SiteRole::spoke;
  program();
  EXPECT_EQ(fate_of(to("10.2.0.1")), Drop::between_spokes);
  EXPECT_EQ(fate_of(to("10.3.0.1")), Drop::between_spokes);
}

TEST_F(ThreeRouters, ALabelOfAnotherVpnOrSiteDeliversNothing) {
  PacketBatch stray = labelled(201, {red, shop.hose});
  EXPECT_EQ(east.from_link(stray, start).drop, Drop::misdirected);
  east_table.pops[0].destination = HoseId(9);
  program();
  EXPECT_EQ(fate_of(ip_packet), Drop::misdirected);
  for (const auto& [site, counted] : east.site_counters()) EXPECT_EQ(counted.received, Volume());
}

TEST_F(ThreeRouters, EachMissingEntryHasItsCause) {
  EXPECT_EQ(fate_of(to("10.9.0.1")), Drop::no_site);
  east_table.hoses.clear();
  program();
  EXPECT_EQ(fate_of(ip_packet), Drop::no_site);
  middle.program({});
  EXPECT_EQ(fate_of(ip_packet), Drop::unknown_label);
  west_table.pushes.clear();
  program();
  EXPECT_EQ(fate_of(ip_packet), Drop::no_lsp);
}

TEST_F(ThreeRouters, TheLaterOfTwoModelsIsTaken) {
  west_table.pushes.push_back({{red, hq.hose, shop.hose}, east_id, {}, exit_by(1, 101)});
  for (const auto& [generation, label] : {std::pair(0, 100U), std::pair(2, 101U)}) {
    west_table.pushes[1].generation = Generation(generation);
    program();
    PacketBatch batch{ip_packet};
    EXPECT_FALSE(west.from_site(hq, routes, batch, start).drop);
    EXPECT_EQ(read_top_label(batch.bytes)->label.value(), label);
  }
}

TEST_F(ThreeRouters, AHosePassesItsBurstAndThenItsRate) {
  EXPECT_EQ(delivered_of(30), 20);
  program();  // programming the tables again must not refill the policers
  EXPECT_EQ(delivered_of(30, start + 999us), 0);
  EXPECT_EQ(delivered_of(30, start + 5ms), 5);
  EXPECT_EQ(delivered_of(30, start + 1000h), 20);
  EXPECT_EQ(west.site_counters().at(hq).sent, (Volume{120, 120'000}));
  EXPECT_EQ(west.site_counters().at(hq).send_policed, (Volume{75, 75'000}));
  EXPECT_EQ(east.site_counters().at(shop).received, (Volume{45, 45'000}));
}

TEST_F(ThreeRouters, AReceiverGetsNoMoreThanItsHose) {
  east_table.hoses[0].sizes.receive = 4_mbps;
  program();
  EXPECT_EQ(delivered_of(20), 10);
  EXPECT_EQ(east.site_counters().at(shop).receive_policed, (Volume{10, 10'000}));
  east_table.hoses[0].sizes.receive = {};
  program();
  EXPECT_EQ(delivered_of(1, start + 1s), 0);
}

TEST_F(ThreeRouters, LabelsOfOneGroupShareAPolicer) {
  middle.program({.swaps = {{Label(100), exit_by(2, 200)},
                            {Label(101), exit_by(2, 201)},
                            {Label(102), exit_by(2, 202, 2)},
                            {Label(103), exit_by(3, 203)}}});
  for (const auto& [label, passed] : {std::pair(100, 15), {101, 5}, {102, 15}, {103, 15}}) {
    PacketBatch batch = labelled(label, {red, shop.hose}, 15);
    EXPECT_EQ(middle.from_link(batch, start).drop.has_value(), passed < 15);
    EXPECT_EQ(batch.count, passed);
  }
}

TEST_F(ThreeRouters, DamagedPacketsAreDroppedOrReachTheirOwnVpn) {
  const Bytes whole = labelled(200, {red, shop.hose}).bytes;
  for (std::size_t size = 0; size < 64; ++size) {
    PacketBatch cut{Bytes(whole.begin(), whole.begin() + size)};
    if (size > 5) cut.bytes[4] = 0, cut.bytes[5] = size;
    EXPECT_EQ(east.from_link(cut, start).drop, Drop::malformed);
    EXPECT_EQ(fate_of(Bytes(ip_packet.begin(), ip_packet.begin() + size % 20)), Drop::malformed);
  }
  for (std::size_t bit = 0; bit < 8 * (encapsulation_size + smallest_ip_packet); ++bit) {
    PacketBatch batch{whole};
    batch.bytes[bit / 8] ^= 1U << bit % 8;
    const ForwardingResult result = east.from_link(batch, start + bit * 1s);
    EXPECT_TRUE(result.drop || std::get<SiteName>(result.next) == shop) << "bit " << bit;
    EXPECT_TRUE(result.drop || bit < 8 * encapsulation_size) << "bit " << bit;
  }
  EXPECT_EQ(fate_of(to("10.2.0.1", 65'535)), Drop::malformed);
}

TEST(Policer, PassesExactlyItsRateAtAnySize) {
  for (const Bandwidth rate : {1_kbps, 64_kbps, 35'000_mbps, 100'000'000_mbps}) {
    Policer policer;
    policer.set_rate(rate);
    const std::int64_t flood = 1'000'000'000'000;
    ASSERT_GT(policer.admit(flood, 1, start), 0);
    std::int64_t passed = 0;
    for (int ms = 1; ms <= 8000; ++ms) passed += policer.admit(flood, 1, start + ms * 1ms);
    EXPECT_EQ(passed, 1000 * rate.kbps());
  }
}

TEST(SiteRoutes, TheLongestPrefixOfTheOwnVpnWins) {
  SiteRoutes routes;
  unsigned hose = 0;
  for (const char* prefix : {"0.0.0.0/0", "10.0.0.0/9", "10.0.0.1/32", "a00::/9"}) {
    EXPECT_TRUE(routes.add(red, Prefix::parse(prefix).value(), {{}, HoseId(++hose)}));
  }
  EXPECT_FALSE(routes.add(red, Prefix::parse("10.0.0.0/9").value(), {}));
  EXPECT_EQ(routes.find(red, ip("10.128.0.1"))->hose.value(), 1);
  EXPECT_EQ(routes.find(red, ip("10.127.0.1"))->hose.value(), 2);
  EXPECT_EQ(routes.find(red, ip("10.0.0.1"))->hose.value(), 3);
  EXPECT_EQ(routes.find(red, ip("a00::1"))->hose.value(), 4);
  EXPECT_EQ(routes.find(red, ip("2001:db8::1")), nullptr);
  EXPECT_EQ(routes.find(blue, ip("10.0.0.1")), nullptr);
  for (const char* bad :
       {"", "10.0.0.0", "10.0.0.0/", "10.0.0.0/33", "10.0.0.1/8", "::/-1", "x/8"}) {
    EXPECT_FALSE(Prefix::parse(bad)) << bad;
  }
}

}  // namespace
}  // namespace hydrant::forwarding

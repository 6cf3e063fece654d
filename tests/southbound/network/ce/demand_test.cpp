// Tests of the parts of dynamic hoses that need no network: the predictor, the messages, and the
// PE's rate limits.
#include <future>
#include <random>

#include <gtest/gtest.h>

#include "controller/agents/grpc/fair_worker.hpp"
#include "southbound/network/ce/pe_control_unit.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;

const ce_protocol::Key some_key = ce_protocol::Key::of_site("secret", VpnId(7), HoseId(1), "hq");

Bandwidth size_after(HosePredictor& predictor, const std::vector<Bandwidth>& cycle, int times) {
  for (int i = 0; i < times; ++i) {
    for (const Bandwidth rate : cycle) predictor.observe(rate);
  }
  return predictor.size().value();
}

TEST(HosePredictor, ConstantTrafficGetsATightHoseThatStaysPut) {
  HosePredictor predictor;
  const Bandwidth size = size_after(predictor, {1000_mbps}, 100);
  EXPECT_GE(size, 1010_mbps);
  EXPECT_LE(size, 1050_mbps);
  EXPECT_EQ(size_after(predictor, {1000_mbps}, 1000), size);
}

TEST(HosePredictor, TheMarginFollowsTheSitesOwnVariability) {
  HosePredictor calm;
  HosePredictor bursty;
  EXPECT_LT(size_after(calm, {980_mbps, 1020_mbps}, 50), 1150_mbps);
  EXPECT_GT(size_after(bursty, {700_mbps, 1300_mbps}, 50), 1500_mbps);
}

TEST(HosePredictor, ABurstIsCoveredAtOnceAndGivenBackInTime) {
  HosePredictor predictor;
  size_after(predictor, {100_mbps}, 50);
  EXPECT_GT(size_after(predictor, {900_mbps}, 1), 900_mbps);
  EXPECT_LT(size_after(predictor, {100_mbps}, 100), 110_mbps);
}

ce_protocol::Message some_increase() {
  return {.kind = ce_protocol::Kind::increase,
          .vpn = VpnId(7),
          .term = 9,
          .number = 3,
          .source = HoseId(1),
          .entries = {{HoseId(2), 0x1234_kbps}}};
}

ce_protocol::Datagram words_of(std::initializer_list<std::uint32_t> words) {
  ce_protocol::Datagram bytes;
  for (const std::uint32_t word : words) {
    for (int shift = 24; shift >= 0; shift -= 8) bytes.push_back(word >> shift & 0xff);
  }
  return bytes;
}

ce_protocol::Datagram without_signature(ce_protocol::Datagram bytes) {
  bytes.resize(bytes.size() - 32);
  return bytes;
}

TEST(DemandMessage, BodiesAreLaidOutAsInSections61And62) {
  EXPECT_EQ(
      without_signature(some_key.sign(some_increase())),
      words_of({0x01010000, 7, 0, 9, 0, 3, /* body */ 0, 1, 2, 1, 2, 0x1234, /* end */ 0, 0}));
  const ce_protocol::Message consent{.kind = ce_protocol::Kind::application,
                                     .is_ack = true,
                                     .destination = HoseId(1),
                                     .source = HoseId(2),
                                     .entries = {{HoseId(2), 5_kbps}},
                                     .ceiling = 8_kbps};
  EXPECT_EQ(without_signature(some_key.sign(consent)),
            words_of({0x01020000, 0, 0, 0, 0, 0, /* body */ 1, 2, 1, 5, /* end */ 0, 8}));
  EXPECT_EQ(ce_protocol::decode(some_key.sign(consent)), consent);
}

TEST(DemandMessage, TheLongestFitsAndReadsBack) {
  ce_protocol::Message message = some_increase();
  message.entries.resize(ce_protocol::most_entries, {HoseId(65'535), ce_protocol::largest_step});
  message.hose_status = {{1_mbps, 2_mbps}, {3_mbps, 4_mbps}, {}, {100'000'000_mbps, 5_mbps}, 6};
  EXPECT_LT(some_key.sign(message).size(), ce_protocol::longest_message);
  EXPECT_EQ(ce_protocol::decode(some_key.sign(message)), message);
}

TEST(DemandMessage, NoChangedOrShortenedDatagramPassesForTheOriginal) {
  const ce_protocol::Datagram good = some_key.sign(some_increase());
  ASSERT_TRUE(some_key.verify(good));
  for (std::size_t bit = 0; bit < 8 * good.size(); ++bit) {
    ce_protocol::Datagram bad = good;
    bad[bit / 8] ^= 1U << bit % 8;
    EXPECT_FALSE(some_key.verify(bad));
    if (bit / 8 < good.size() - 32) {
      EXPECT_NE(ce_protocol::decode(bad), some_increase());
    }
    EXPECT_FALSE(ce_protocol::decode(std::span(good).first(bit / 8)));
  }
}

TEST(DemandKey, DependsOnTheSecretAndOnAllThatNamesTheSite) {
  using ce_protocol::Key;
  EXPECT_EQ(Key::from_hex(some_key.hex())->hex(), some_key.hex());
  EXPECT_FALSE(Key::from_hex(std::string(64, 'g')));
  for (const Key& other : {Key::of_site("other", VpnId(7), HoseId(1), "hq"),
                           Key::of_site("secret", VpnId(8), HoseId(1), "hq"),
                           Key::of_site("secret", VpnId(7), HoseId(2), "hq"),
                           Key::of_site("secret", VpnId(7), HoseId(1), "shop")}) {
    EXPECT_NE(other.hex(), some_key.hex());
  }
}

TEST(PeControlUnit, AFloodInASitesNameTakesNothingFromTheSite) {
  ce::PeControlUnit pe;
  const ce_protocol::Datagram bytes = some_key.sign(some_increase());
  ce::Time now(10h);
  CeDatagram answer = pe.from_ce("site", bytes, now).value();
  answer.is_proven = true;
  ASSERT_TRUE(pe.from_controller(answer, now));

  int passed = 0;
  for (int i = 0; i < 10'000; ++i, now += 100us) {
    passed += pe.from_ce(std::to_string(i), bytes, now) ? 1 : 0;
    if (i % 500 == 0) {
      EXPECT_TRUE(pe.from_ce("site", bytes, now));
    }
  }
  EXPECT_LE(passed, 1500);
}

TEST(PeControlUnit, OneFloodingAddressDoesNotKeepANewcomerOut) {
  ce::PeControlUnit pe;
  const ce_protocol::Datagram bytes = some_key.sign(some_increase());
  const ce::Time now(10h);
  int passed = 0;
  for (int i = 0; i < 5000; ++i) passed += pe.from_ce("loud", bytes, now) ? 1 : 0;
  EXPECT_EQ(passed, 64);
  EXPECT_TRUE(pe.from_ce("new", bytes, now));
  EXPECT_FALSE(pe.from_controller({.address = "never heard", .is_proven = true}, now));
}

TEST(FairWorker, AQuietSenderWaitsForOneTaskOfALoudOne) {
  std::promise<void> all_posted;
  std::promise<int> served_before;
  int served = 0;
  FairWorker worker;
  worker.post("loud", [&] { all_posted.get_future().wait(); });
  for (int i = 0; i < 100; ++i) worker.post("loud", [&] { ++served; });
  worker.post("quiet", [&] { served_before.set_value(served); });
  all_posted.set_value();
  EXPECT_LE(served_before.get_future().get(), 1);
}

}  // namespace
}  // namespace hydrant::test

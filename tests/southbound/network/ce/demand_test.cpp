// The parts that need no network: the predictor, the messages, and the PE's allowances.
#include <future>
#include <random>

#include <gtest/gtest.h>

#include "controller/agents/grpc/fair_worker.hpp"
#include "southbound/network/ce/provider_edge.hpp"
#include "tests/fixtures/sketch.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;

const demand::Key some_key = demand::Key::of_site("secret", VpnId(7), HoseId(1), "hq");

Bandwidth size_after(demand::Predictor& predictor, const std::vector<Bandwidth>& cycle, int times) {
  for (int i = 0; i < times; ++i) {
    for (const Bandwidth rate : cycle) predictor.observe(rate);
  }
  return predictor.size().value();
}

TEST(Predictor, ConstantTrafficGetsATightHoseThatStaysPut) {
  demand::Predictor predictor;
  const Bandwidth size = size_after(predictor, {1000_mbps}, 100);
  EXPECT_GE(size, 1010_mbps);
  EXPECT_LE(size, 1050_mbps);
  EXPECT_EQ(size_after(predictor, {1000_mbps}, 1000), size);
}

TEST(Predictor, TheMarginFollowsTheSitesOwnVariability) {
  demand::Predictor calm;
  demand::Predictor bursty;
  EXPECT_LT(size_after(calm, {980_mbps, 1020_mbps}, 50), 1150_mbps);
  EXPECT_GT(size_after(bursty, {700_mbps, 1300_mbps}, 50), 1500_mbps);
}

TEST(Predictor, ABurstIsCoveredAtOnceAndGivenBackInTime) {
  demand::Predictor predictor;
  size_after(predictor, {100_mbps}, 50);
  EXPECT_GT(size_after(predictor, {900_mbps}, 1), 900_mbps);
  EXPECT_LT(size_after(predictor, {100_mbps}, 100), 110_mbps);
}

demand::Message some_increase() {
  return {.kind = demand::Kind::increase,
          .vpn = VpnId(7),
          .term = 9,
          .number = 3,
          .source = HoseId(1),
          .entries = {{HoseId(2), 0x1234_kbps}}};
}

demand::Datagram words_of(std::initializer_list<std::uint32_t> words) {
  demand::Datagram bytes;
  for (const std::uint32_t word : words) {
    for (int shift = 24; shift >= 0; shift -= 8) bytes.push_back(word >> shift & 0xff);
  }
  return bytes;
}

demand::Datagram without_signature(demand::Datagram bytes) {
  bytes.resize(bytes.size() - 32);
  return bytes;
}

TEST(DemandMessage, BodiesAreLaidOutAsInSections61And62) {
  EXPECT_EQ(
      without_signature(some_key.seal(some_increase())),
      words_of({0x01010000, 7, 0, 9, 0, 3, /* body */ 0, 1, 2, 1, 2, 0x1234, /* end */ 0, 0}));
  const demand::Message consent{.kind = demand::Kind::application,
                                .is_ack = true,
                                .destination = HoseId(1),
                                .source = HoseId(2),
                                .entries = {{HoseId(2), 5_kbps}},
                                .ceiling = 8_kbps};
  EXPECT_EQ(without_signature(some_key.seal(consent)),
            words_of({0x01020000, 0, 0, 0, 0, 0, /* body */ 1, 2, 1, 5, /* end */ 0, 8}));
  EXPECT_EQ(demand::decode(some_key.seal(consent)), consent);
}

TEST(DemandMessage, TheLongestFitsAndReadsBack) {
  demand::Message message = some_increase();
  message.entries.resize(demand::most_entries, {HoseId(65'535), demand::largest_step});
  message.standing = {{1_mbps, 2_mbps}, {3_mbps, 4_mbps}, {}, {100'000'000_mbps, 5_mbps}, 6};
  EXPECT_LT(some_key.seal(message).size(), demand::longest_message);
  EXPECT_EQ(demand::decode(some_key.seal(message)), message);
}

TEST(DemandMessage, NoChangedOrShortenedDatagramPassesForTheOriginal) {
  const demand::Datagram good = some_key.seal(some_increase());
  ASSERT_TRUE(some_key.has_sealed(good));
  for (std::size_t bit = 0; bit < 8 * good.size(); ++bit) {
    demand::Datagram bad = good;
    bad[bit / 8] ^= 1U << bit % 8;
    EXPECT_FALSE(some_key.has_sealed(bad));
    if (bit / 8 < good.size() - 32) {
      EXPECT_NE(demand::decode(bad), some_increase());
    }
    EXPECT_FALSE(demand::decode(std::span(good).first(bit / 8)));
  }
}

TEST(DemandKey, DependsOnTheSecretAndOnAllThatNamesTheSite) {
  using demand::Key;
  EXPECT_EQ(Key::from_hex(some_key.hex())->hex(), some_key.hex());
  EXPECT_FALSE(Key::from_hex(std::string(64, 'g')));
  for (const Key& other : {Key::of_site("other", VpnId(7), HoseId(1), "hq"),
                           Key::of_site("secret", VpnId(8), HoseId(1), "hq"),
                           Key::of_site("secret", VpnId(7), HoseId(2), "hq"),
                           Key::of_site("secret", VpnId(7), HoseId(1), "shop")}) {
    EXPECT_NE(other.hex(), some_key.hex());
  }
}

TEST(ProviderEdge, AFloodInASitesNameTakesNothingFromTheSite) {
  edge::ProviderEdge pe;
  const demand::Datagram bytes = some_key.seal(some_increase());
  edge::Time now(10h);
  demand::Letter answer = pe.from_customer("site", bytes, now).value();
  answer.is_proven = true;
  ASSERT_TRUE(pe.from_controller(answer, now));

  int passed = 0;
  for (int i = 0; i < 10'000; ++i, now += 100us) {
    passed += pe.from_customer(std::to_string(i), bytes, now) ? 1 : 0;
    if (i % 500 == 0) {
      EXPECT_TRUE(pe.from_customer("site", bytes, now));
    }
  }
  EXPECT_LE(passed, 1500);
}

TEST(ProviderEdge, OneLoudStrangerDoesNotKeepANewcomerOut) {
  edge::ProviderEdge pe;
  const demand::Datagram bytes = some_key.seal(some_increase());
  const edge::Time now(10h);
  int passed = 0;
  for (int i = 0; i < 5000; ++i) passed += pe.from_customer("loud", bytes, now) ? 1 : 0;
  EXPECT_EQ(passed, 64);
  EXPECT_TRUE(pe.from_customer("new", bytes, now));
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

// Tests of the data structures in which a speaker keeps its state.
#include <map>
#include <random>
#include <set>

#include <gtest/gtest.h>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/session/inbox.hpp"
#include "tests/southbound/rsvp/session/link.hpp"

namespace hydrant::session::test {
namespace {

using namespace rsvp;

void expect_given_back(MessageCompressor& compressor, const CompressedMessage& compressed,
                       const Bytes& message) {
  const ByteView expanded = compressor.expand(compressed);
  EXPECT_EQ(type_of(expanded), type_of(message));
  EXPECT_TRUE(
      std::ranges::equal(expanded.subspan(header_size), ByteView(message).subspan(header_size)));
}

TEST(MessageCompressor, ShrinksMessagesThatAreAlike) {
  MessageCompressor compressor;
  for (int hops = 0; hops < 60; hops += 7) {
    for (const int lsp : {1, 2, 0xffff}) {
      Path sample = path(lsp, lsp);
      sample.route = Route(hops, Hop::strict(address_b));
      const Bytes message = encode(sample).value();
      const CompressedMessage compressed = compressor.compress(message);
      expect_given_back(compressor, compressed, message);
      EXPECT_LT(compressed.size(), message.size() / 3);
    }
  }
}

TEST(MessageCompressor, GivesBackAnyObjectsOfAnyNumberOfKinds) {
  std::mt19937 random(1);
  MessageCompressor compressor;
  std::vector<std::pair<Bytes, CompressedMessage>> kept;
  for (int made = 0; made < 3000; ++made) {
    Path sample = path(made);
    for (int objects = 0; objects < 4; ++objects) {
      Bytes body(4 * (random() % 8 == 0 ? random() % 200 : random() % 6));
      for (std::uint8_t& byte : body) byte = random() % 3 == 0 ? random() : 0;
      sample.passed_on.push_back({static_cast<std::uint8_t>(220 + random() % 8),
                                  static_cast<std::uint8_t>(random() % 128), body});
    }
    const Bytes message = encode(sample).value();
    kept.emplace_back(message, compressor.compress(message));
  }
  for (const auto& [message, compressed] : kept) {
    expect_given_back(compressor, compressed, message);
    EXPECT_TRUE(compressor.compress(message) == compressed);
  }
  EXPECT_FALSE(kept[0].second == kept[1].second);
}

// Maps all keys to a few slots around the end of the table's array, so that the runs of colliding
// entries are long and wrap round.
struct CrowdingHash {
  std::size_t operator()(unsigned key) const { return 3 - key % 11; }
};

TEST(Table, AgreesWithAMapWhileItGrowsAndShrinks) {
  std::mt19937 random(1);
  Table<unsigned, int, CrowdingHash> table;
  std::map<unsigned, int*> expected;
  for (int step = 0; step < 20'000; ++step) {
    const unsigned key = random() % 200;
    const bool is_filling = step / 2000 % 2 == 0;
    auto* found = table.find(key);
    ASSERT_EQ(found ? &found->second : nullptr, expected.contains(key) ? expected[key] : nullptr);
    if (random() % 20 < (is_filling ? 17 : 1)) {
      expected[key] = &table[key];
    } else if (found != nullptr) {
      table.erase(*found);
      expected.erase(key);
    }
    ASSERT_EQ(table.entries().size(), expected.size());
  }
}

TEST(ReceivedIds, AgreeWithASetAcrossTheWrap) {
  std::mt19937 random(1);
  ReceivedIds received;
  std::set<std::uint32_t> expected;
  const auto any = [&random] { return static_cast<std::uint32_t>(random() % 64 - 32); };
  for (int step = 0; step < 5000; ++step) {
    const std::uint32_t id = any();
    if (random() % 3 == 0) {
      received.erase(id);
      expected.erase(id);
    } else {
      received.insert(id);
      expected.insert(id);
    }
    const std::uint32_t probe = any();
    ASSERT_EQ(received.contains(probe), expected.contains(probe));
  }
}

}  // namespace
}  // namespace hydrant::session::test

// Tests of Hellos, restarts, and authentication with the INTEGRITY object.
#include <gtest/gtest.h>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/session/keys.hpp"
#include "tests/southbound/rsvp/session/link.hpp"

namespace hydrant::session::test {
namespace {

using namespace rsvp;
using Kind = Event::Kind;

// Has `a` send two Paths, and `b` answer them.
void set_up_two_lsps(Link& link) {
  for (const int lsp : {1, 2}) link.a.send(path(lsp));
  link.run(10s);
  for (const int lsp : {1, 2}) link.b.send(resv(lsp));
  link.run(10s);
  ASSERT_EQ(link.a.received<Resv>().size(), 2U);
}

TEST(Hello, AnIdleLinkCarriesOneExchangeInEachInterval) {
  Link link;
  link.run(1min);
  link.a.sent.clear();
  link.b.sent.clear();
  link.b.restart();
  link.run(15min);
  EXPECT_LE(link.a.sent.size() + link.b.sent.size(), 210U);
  EXPECT_EQ(link.a.count(Kind::up), 1U);
}

TEST(Hello, TheStateOfADeadNeighbourExpires) {
  Link link;
  set_up_two_lsps(link);
  link.a.running = false;
  link.run(20s);
  EXPECT_EQ(link.b.count(Kind::down), 0U);
  link.run(12s);
  EXPECT_EQ(link.b.count(Kind::down), 1U);
  EXPECT_EQ(link.b.count(Kind::expired), 2U);
}

TEST(Hello, ANeighbourThatDidNotNoticeTheFaultSendsItsStateAgain) {
  Link link;
  set_up_two_lsps(link);
  link.a_gets_through = false;
  link.run(1min);
  EXPECT_TRUE(link.b.paths.empty());
  EXPECT_EQ(link.a.count(Kind::down), 0U);

  link.a_gets_through = true;
  link.run(10s);
  EXPECT_EQ(link.b.paths.size(), 2U);
}

TEST(Hello, ALinkThatFailsTakesAllStateWithItQuietly) {
  Link link;
  set_up_two_lsps(link);
  for (End* end : {&link.a, &link.b}) {
    end->speaker.set_link(other, false);
    end->events.clear();
    end->sent.clear();
  }
  link.a.send(path(3));
  link.run(3h);
  EXPECT_TRUE(link.a.sent.empty() && link.b.events.empty());

  for (End* end : {&link.a, &link.b}) end->speaker.set_link(other, true);
  link.a.send(path(1));
  link.run(1s);
  EXPECT_EQ(link.b.received<Path>().size(), 1U);
}

TEST(Restart, PathsGoAgainToANeighbourThatLostThem) {
  Link link;
  set_up_two_lsps(link);
  link.b.restart();
  link.run(1s);
  EXPECT_EQ(link.a.count(Kind::restarted), 1U);
  EXPECT_EQ(link.b.paths.size(), 2U);

  link.b.send(resv(1));
  link.run(28s);
  EXPECT_EQ(link.a.count(Kind::expired), 0U);
  link.run(3s);
  ASSERT_EQ(link.a.count(Kind::expired), 1U);
  EXPECT_EQ(std::get<ResvTear>(*link.a.events.back().message).flows, tear_of(resv(2)).flows);
}

TEST(Restart, EachResvWaitsForItsPath) {
  Link link;
  set_up_two_lsps(link);
  link.a.restart();
  link.run(5s);
  EXPECT_TRUE(link.a.received<Resv>().empty());

  link.a.send(path(2));
  link.run(1h);
  ASSERT_EQ(link.a.received<Resv>().size(), 1U);
  EXPECT_EQ(link.a.received<Resv>()[0].flows, resv(2).flows);
  EXPECT_EQ(link.b.paths.size(), 1U);
}

TEST(Restart, IsSeenOnceAndLosesNothingWhateverIsLostOrLate) {
  for (int seed = 1; seed <= 100; ++seed) {
    Link link;
    set_up_two_lsps(link);
    link.random.seed(seed);
    link.loss = 0.35;
    link.jitter = 500ms;
    link.a.send(path(3));
    link.run(100ms);
    link.a.restart();
    for (const int lsp : {1, 2}) link.a.send(path(lsp, 77));
    link.run(2min);

    EXPECT_EQ(link.b.count(Kind::restarted), 1U) << "seed " << seed;
    EXPECT_EQ(link.b.paths, (std::map<int, Bandwidth>{{1, 77_mbps}, {2, 77_mbps}})) << seed;
    EXPECT_GE(link.a.received<Resv>().size(), 2U) << "seed " << seed;
  }
}

TEST(Restart, AnAgentsPathsOutliveItAndItsSuccessorCanTearThem) {
  Link link({.outlives_restarts = true});
  set_up_two_lsps(link);
  link.a.running = false;
  link.run(24h);
  link.a.restart();
  link.run(3h);
  EXPECT_EQ(link.b.count(Kind::down), 1U);
  EXPECT_EQ(link.b.count(Kind::restarted), 1U);
  EXPECT_EQ(link.b.paths.size(), 2U);

  link.a.send(tear_of(path(1)));
  link.run(1s);
  EXPECT_EQ(link.b.paths.size(), 1U);
}

Settings with_keys(std::string_view text) {
  return {.keys = Keys::parse(text).value()};
}

constexpr std::string_view old_key = "1 hmac-md5 an old secret\n";
constexpr std::string_view new_key = "2 hmac-sha-256 a new secret\n";

TEST(Integrity, DigestsAreThoseOfRfc2202AndRfc4231) {
  const std::string text = "what do ya want for nothing?";
  const Bytes data(text.begin(), text.end());
  const Bytes md5 = Key{1, Key::Algorithm::hmac_md5, "Jefe"}.digest(data);
  const Bytes sha256 = Key{1, Key::Algorithm::hmac_sha256, "Jefe"}.digest(data);
  EXPECT_EQ(ByteReader(md5).number(8), 0x750c783e6ab0b503U);
  EXPECT_EQ(ByteReader(sha256).number(8), 0x5bdcc146bf60754eU);
}

TEST(Integrity, SignedSpeakersWorkThroughLossAndRestarts) {
  for (const std::string_view key : {old_key, new_key}) {
    Link link(with_keys(key), with_keys(key));
    link.loss = 0.2;
    link.jitter = 20ms;
    set_up_two_lsps(link);
    link.b.restart();
    link.run(10s);
    EXPECT_EQ(link.b.paths.size(), 2U);
  }
}

TEST(Integrity, AnUnsignedOrWronglySignedMessageChangesNothing) {
  for (const Settings& of_a :
       {Settings(), with_keys(old_key), with_keys("2 hmac-sha-256 a wrong secret")}) {
    Link link(of_a, with_keys(new_key));
    link.a.send(path(1));
    link.run(5s);
    EXPECT_GT(link.a.sent_count(MessageType::path), 0U);
    EXPECT_TRUE(link.b.events.empty());
    EXPECT_GT(link.b.speaker.counters().unauthentic, 0U);
  }
}

TEST(Integrity, ARecordingIsOfNoUseEvenAfterARestart) {
  Link link(with_keys(new_key), with_keys(new_key));
  link.a.send(path(1));
  link.run(1s);
  const std::vector<Packet> recording = link.a.sent;
  link.a.send(tear_of(path(1)));
  link.run(1s);

  for (int round = 0; round < 3; ++round) {
    for (const Packet& packet : recording) link.inject(packet.payload);
    EXPECT_TRUE(link.b.paths.empty());
    if (round == 0) link.b.restart();
    if (round == 1) link.run(5s);
  }
  EXPECT_EQ(link.b.count(Kind::up), 1U);
}

TEST(Integrity, AMessageCountsOnlyBetweenTheAddressesThatItWasSignedFor) {
  Link link(with_keys(new_key), with_keys(new_key));
  link.run(1s);
  link.b.send(path(1));
  link.run(1s);
  link.inject(link.b.sent.back().payload);
  EXPECT_TRUE(link.b.paths.empty());
  EXPECT_EQ(link.b.speaker.counters().unauthentic, 1U);
}

TEST(Integrity, KeysChangeWithoutLosingTheNeighbour) {
  Link link(with_keys(old_key), with_keys(old_key));
  const std::string first(old_key), second(new_key);
  int lsp = 0;
  for (const std::string& step : {first + second, second + first, second}) {
    for (End* end : {&link.a, &link.b}) {
      end->speaker.set_keys(with_keys(step).keys);
      link.a.send(path(++lsp));
      link.run(1min);
    }
  }
  EXPECT_EQ(link.b.paths.size(), 6U);
  EXPECT_EQ(link.b.count(Kind::down), 0U);
  EXPECT_EQ(link.b.speaker.counters().unauthentic, 0U);
}

TEST(Integrity, ANeighbourWhoseClockWentBackIsTakenBackOnceItIsDown) {
  Settings late = with_keys(new_key);
  late.boot = 50;
  Link link(late, with_keys(new_key));
  link.run(1s);
  link.a.settings.boot = 1;
  link.a.restart();
  link.a.send(path(1));
  link.run(45s);
  EXPECT_EQ(link.b.paths.size(), 1U);
}

TEST(Keys, AreReadAsEditorsSaveThem) {
  const auto keys =
      Keys::parse("\xef\xbb\xbf# ours\r\n\r\n  7\tHMAC-MD5  two words \r\n9 hmac-sha-256 12345678")
          .value();
  EXPECT_EQ(keys->signing().id, 7U);
  EXPECT_EQ(keys->signing().secret, "two words");
  EXPECT_EQ(keys->find(9)->algorithm, Key::Algorithm::hmac_sha256);
}

TEST(Keys, AFaultNamesItsLineAndNeverTheSecret) {
  const auto fault = [](std::string_view text) { return Keys::parse(text).error().message; };
  EXPECT_EQ(fault("# none\n"), "it holds no key");
  EXPECT_EQ(fault("# old\r1 hmac-md5 swordfish"), "line 1: lines must end with LF or CR LF");
  EXPECT_EQ(fault("\nswordfish"), "line 2: a key starts with its number, which is below 2^48");
  EXPECT_EQ(fault("1 swordfish"), "line 1: the second word must be hmac-sha-256 or hmac-md5");
  EXPECT_EQ(fault("1 hmac-md5 fish"), "line 1: a secret has at least 8 characters");
  EXPECT_EQ(fault("1 hmac-md5 swordfish\n1 hmac-md5 swordfish"),
            "line 2: there is already a key 1");
}

}  // namespace
}  // namespace hydrant::session::test

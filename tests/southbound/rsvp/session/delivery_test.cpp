// Tests of message delivery: acknowledgements, order, refresh and limits.
#include <gtest/gtest.h>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/session/packer.hpp"
#include "tests/southbound/rsvp/session/link.hpp"

namespace hydrant::session::test {
namespace {

using namespace rsvp;
using Kind = Event::Kind;

// Returns the encoded message, with the objects that `add` writes appended to it.
Bytes extended(const Message& message, const std::function<void(FrameWriter&)>& add) {
  const Bytes plain = encode(message).value();
  Bytes bytes;
  FrameWriter writer(bytes, {type_of(plain), reduces_refresh}, CodePoints::wide);
  writer.add_encoded(ByteView(plain).subspan(header_size));
  add(writer);
  EXPECT_TRUE(writer.finish());
  return bytes;
}

Bytes numbered(const Message& message, std::uint32_t id) {
  return extended(message, [id](FrameWriter& out) {
    out.add(ObjectType::message_id, MessageId{MessageId::ack_desired, 7, id});
  });
}

TEST(Delivery, APathArrivesOnceAndWithOurAddress) {
  Link link;
  link.a.send(path(1));
  link.run(1s);
  link.a.send(path(1));
  link.run(2h);

  Path expected = path(1);
  expected.hop.address = address_a;
  EXPECT_EQ(link.b.received<Path>(), std::vector{expected});
  EXPECT_EQ(link.a.sent_count(MessageType::path), 1U);
  EXPECT_EQ(link.a.speaker.backlog(), 0U);
}

TEST(Delivery, OfSeveralVersionsOnlyTheLastGoes) {
  Link link;
  for (const int mbps : {1, 2, 3}) link.a.send(path(1, mbps));
  link.run(1s);
  EXPECT_EQ(link.b.received<Path>().size(), 1U);
  EXPECT_EQ(link.b.paths.at(1), 3_mbps);
}

TEST(Delivery, ATearIsNotSkippedWhenThePathComesBack) {
  Link link;
  link.a.send(path(1));
  link.b.send(resv(1));
  link.run(1s);
  link.a.send(tear_of(path(1)));
  link.a.send(path(1));
  link.run(1s);
  link.b.send(resv(1));
  link.run(1s);

  EXPECT_EQ(link.b.received<PathTear>().size(), 1U);
  EXPECT_EQ(link.b.paths.size(), 1U);
  EXPECT_TRUE(std::holds_alternative<Resv>(*link.a.events.back().message));
  EXPECT_GE(link.a.received<Resv>().size(), 2U);
}

TEST(Delivery, TheEndOfAPathEndsItsResvsWithoutAWord) {
  Link link;
  link.a.send(path(1));
  link.run(1s);
  Resv second_piece = resv(1);
  second_piece.piece = 1;
  link.b.send(resv(1));
  link.b.send(second_piece);
  link.run(1s);
  link.a.send(tear_of(path(1)));
  link.run(6h);

  EXPECT_EQ(link.a.received<Resv>().size(), 2U);
  EXPECT_EQ(link.a.count(Kind::expired), 0U);
  EXPECT_EQ(link.b.sent_count(MessageType::srefresh), 0U);
}

TEST(Delivery, AnAbandonedPathIsNeitherTornNorRefreshed) {
  Link link({.outlives_restarts = true});
  link.a.send(path(1));
  link.run(1s);
  link.a.speaker.abandon(other, tear_of(path(1)));
  link.run(6h);
  EXPECT_EQ(link.b.paths.size(), 1U);
  EXPECT_EQ(link.a.sent_count(MessageType::srefresh), 0U);
}

TEST(Delivery, RandomChangesSettleThroughLossRepetitionAndReordering) {
  for (int seed = 1; seed <= 10; ++seed) {
    Link link;
    link.random.seed(seed);
    link.loss = link.repetition = 0.25;
    link.jitter = 400ms;
    std::map<int, Bandwidth> wanted;
    for (int step = 1; step <= 300; ++step) {
      const int lsp = static_cast<int>(link.random() % 12);
      if (link.random() % 3 == 0) {
        link.a.send(tear_of(path(lsp)));
        wanted.erase(lsp);
      } else {
        link.a.send(path(lsp, step));
        wanted[lsp] = Bandwidth::from_kbps(1000L * step);
      }
      link.run(link.random() % 200 * 1ms);
    }
    link.run(30s);
    EXPECT_EQ(link.b.paths, wanted) << "seed " << seed;
    EXPECT_EQ(link.a.speaker.backlog(), 0U);
  }
}

TEST(Delivery, NoticesOfOneHoseArriveOnceEachAndInOrder) {
  Link link;
  link.loss = link.repetition = 0.3;
  link.jitter = 300ms;
  std::vector<HoseNotify> notices;
  for (int mbps = 1; mbps <= 40; ++mbps) link.a.send(notices.emplace_back(resizing(1, mbps)));
  link.run(2min);
  EXPECT_EQ(link.b.received<HoseNotify>(), notices);
}

TEST(Delivery, ABurstIsBundledAndKeptWithinTheWindow) {
  Link link({.window = 50});
  link.run(1s);
  for (int lsp = 0; lsp < 1000; ++lsp) link.a.send(path(lsp));
  link.run(1ms);
  EXPECT_EQ(link.b.paths.size(), 50U);
  link.run(1s);
  EXPECT_EQ(link.b.paths.size(), 1000U);
  EXPECT_LT(link.a.sent.size(), 120U);
  for (const Packet& packet : link.a.sent) EXPECT_LE(packet.payload.size(), 1500U - 48);
}

TEST(Delivery, ALongWayIsLearntAndThenNothingIsSentTwice) {
  Link link;
  link.delay = 150ms;
  for (int lsp = 0; lsp < 20; ++lsp) {
    link.a.send(path(lsp));
    link.run(1s);
  }
  const auto before = link.a.speaker.counters().retransmissions;
  link.a.send(path(20));
  link.run(1s);
  EXPECT_EQ(link.a.speaker.counters().retransmissions, before);
}

TEST(Delivery, AnOlderMessageDoesNotUndoANewerOne) {
  Link link;
  link.inject(numbered(path(1, 20), 0xffffffff));
  link.inject(numbered(path(1, 30), 2));
  link.inject(numbered(path(1, 25), 1));
  link.inject(numbered(tear_of(path(1)), 0xfffffffe));
  EXPECT_EQ(link.b.paths.at(1), 30_mbps);
  EXPECT_EQ(link.b.speaker.counters().out_of_order, 2U);
}

TEST(Refresh, ADayOfLossLosesNoStateAndRepeatsNone) {
  Link link;
  link.loss = 0.2;
  for (int lsp = 0; lsp < 1000; ++lsp) link.a.send(path(lsp));
  link.run(24h);
  EXPECT_EQ(link.b.paths.size(), 1000U);
  EXPECT_EQ(link.b.received<Path>().size(), 1000U);
  EXPECT_EQ(link.a.count(Kind::down) + link.b.count(Kind::down), 0U);
  // Three Srefresh messages are enough to name all the Paths, and they are sent about every
  // twenty minutes.
  EXPECT_GT(link.a.sent_count(MessageType::srefresh), 150U);
  EXPECT_LT(link.a.sent_count(MessageType::srefresh), 500U);
}

TEST(Refresh, ForgottenStateComesBackAtTheNextRefresh) {
  Link link;
  link.a.send(path(1));
  link.a.send(path(2));
  link.run(1s);
  link.b.speaker.forget(other, tear_of(path(2)));
  link.run(31min);
  ASSERT_EQ(link.b.received<Path>().size(), 3U);
  EXPECT_EQ(link.b.received<Path>().back().senders, path(2).senders);
}

TEST(Refresh, StateExpiresAfterFiveAndAQuarterPeriods) {
  Link link({}, {}, /*a_is_plain=*/true);
  link.a.send(path(1));
  link.run(1ms);
  link.a.running = false;
  link.run(157s);
  EXPECT_EQ(link.b.paths.size(), 1U);
  link.run(2s);
  EXPECT_EQ(link.b.count(Kind::expired), 1U);
  EXPECT_TRUE(link.b.paths.empty());
}

TEST(Refresh, AListOfFiltersKeepsEachAliveWhicheverComesFirst) {
  Link link;
  Resv both = resv(2);
  both.flows.push_back({.filter = resv(1).flows[0].filter, .label = Label(17)});
  link.inject(encode(resv(1)).value());
  link.a.running = false;
  for (int period = 0; period < 10; ++period) {
    link.inject(encode(both).value());
    link.run(30s);
  }
  EXPECT_EQ(link.b.count(Kind::expired), 0U);
}

TEST(PlainNeighbour, GetsOrdinaryRefreshesAndNothingElse) {
  Link link({}, {}, /*a_is_plain=*/true);
  link.a.send(path(1));
  link.run(1s);
  link.b.send(resv(1));
  link.run(1h);

  EXPECT_EQ(link.a.sent_count(MessageType::path), link.a.sent.size());
  EXPECT_NEAR(link.a.sent.size(), 120, 15);
  EXPECT_NEAR(link.a.received<Resv>().size(), 120, 15);
  EXPECT_EQ(link.a.count(Kind::expired) + link.b.count(Kind::expired), 0U);
  for (const Packet& packet : link.b.sent) {
    EXPECT_FALSE(split(packet.payload, CodePoints::wide)->find(ObjectType::message_id));
  }
}

TEST(PlainNeighbour, GetsANewPathAgainSoonUntilItAnswers) {
  Link link({}, {}, /*a_is_plain=*/true);
  link.a_gets_through = false;
  link.a.send(path(1));
  link.run(2s);
  link.a_gets_through = true;
  link.run(2s);
  EXPECT_EQ(link.b.paths.size(), 1U);
  link.b.send(resv(1));
  link.run(10s);
  EXPECT_EQ(link.a.sent_count(MessageType::path), 3U);
}

TEST(PlainNeighbour, IsPaced) {
  Link link({.plain_rate = 1000}, {}, /*a_is_plain=*/true);
  for (int lsp = 0; lsp < 1000; ++lsp) link.a.send(path(lsp));
  link.run(500ms);
  EXPECT_NEAR(link.b.paths.size(), 520, 20);
  link.run(500ms);
  EXPECT_EQ(link.b.paths.size(), 1000U);
}

TEST(PlainNeighbour, IsWhatASilentOneIsTakenForUntilItAnswers) {
  Link link;
  link.b.running = false;
  link.a.send(path(1));
  link.a.send(resizing(1, 5));
  link.run(2s);
  EXPECT_EQ(link.a.sent_count(MessageType::path), 1U);
  EXPECT_EQ(link.a.sent_count(MessageType::hose_notify), 0U);

  link.b.running = true;
  link.run(1s);
  EXPECT_EQ(link.b.paths.size(), 1U);
  EXPECT_EQ(link.b.received<HoseNotify>().size(), 1U);
  EXPECT_EQ(link.a.speaker.backlog(), 0U);
}

TEST(PlainNeighbour, ThatRefusesAMessageIdGetsThePathAgainWithout) {
  Link link;
  link.b.send(path(1));
  link.run(1s);
  link.a.running = false;
  link.inject(encode(PathErr{.session = path(1).session,
                             .error = {.code = ErrorCode::unknown_class, .value = 23 << 8 | 1}})
                  .value());
  link.run(1s);
  EXPECT_TRUE(link.b.received<PathErr>().empty());
  const Frame last = split(link.b.sent.back().payload, CodePoints::wide).value();
  EXPECT_EQ(last.header.type, MessageType::path);
  EXPECT_FALSE(last.find(ObjectType::message_id));
}

TEST(UnknownObjects, AreRefusedDroppedOrPassedOnByTheirClass) {
  Link link;
  link.run(1s);
  const Bytes body{1, 2, 3, 4};
  const auto with = [&](const Message& message, ObjectCode code) {
    link.inject(extended(message, [&](FrameWriter& out) { out.add_opaque(code, body); }));
    link.run(1s);
  };
  with(path(1), {100, 1});
  with(path(2), {19, 99});
  with(resv(3), {100, 2});
  with(path(4), {160, 1});
  with(path(5), {220, 1});

  const std::vector<PathErr> errors = link.a.received<PathErr>();
  ASSERT_EQ(errors.size(), 2U);
  EXPECT_EQ(errors[0].error, (ErrorSpec{address_b, 0, ErrorCode::unknown_class, 100 << 8 | 1}));
  EXPECT_EQ(errors[0].senders, path(1).senders);
  EXPECT_EQ(errors[1].error, (ErrorSpec{address_b, 0, ErrorCode::unknown_ctype, 19 << 8 | 99}));
  EXPECT_EQ(link.a.received<ResvErr>().at(0).error.value, 100 << 8 | 2);

  const std::vector<Path> paths = link.b.received<Path>();
  ASSERT_EQ(paths.size(), 2U);
  EXPECT_EQ(paths[0].passed_on, PassedOn());
  EXPECT_EQ(paths[1].passed_on, (PassedOn{{220, 1, body}}));
}

TEST(BadPackets, AreCountedLoggedSparinglyAndChangeNothing) {
  Link link;
  const Bytes whole = encode(path(1)).value();
  testing::internal::CaptureStderr();
  for (std::size_t size = 0; size < whole.size(); ++size) {
    link.inject({whole.begin(), whole.begin() + size});
    Bytes damaged = whole;
    damaged[size] ^= 0x40;
    link.inject(damaged);
  }
  EXPECT_EQ(std::ranges::count(testing::internal::GetCapturedStderr(), '\n'), 3);
  EXPECT_EQ(link.b.speaker.counters().malformed, 2 * whole.size());
  EXPECT_TRUE(link.b.events.empty());
}

TEST(Limits, ANeighbourAtItsLimitCanStillChangeAndTear) {
  Link link({.max_states = 3}, {.max_states = 2});
  for (const int lsp : {1, 2, 3}) link.a.send(path(lsp));
  EXPECT_EQ(link.a.speaker.send(other, path(4)).error().kind, ErrorKind::too_large);
  link.run(1s);
  EXPECT_EQ(link.b.paths.size(), 2U);

  link.a.send(path(2, 99));
  link.a.send(tear_of(path(1)));
  link.run(2s);
  EXPECT_EQ(link.b.paths, (std::map<int, Bandwidth>{{2, 99_mbps}, {3, 10_mbps}}));
}

TEST(Limits, StrangersAreHeardUntilThereAreTooMany) {
  Speaker speaker({.address = address_b, .max_neighbours = 2});
  std::size_t received = 0;
  for (std::uint32_t host = 1; host <= 5; ++host) {
    const Packet packet{port, IpAddress::v4(host), address_b, 255, false, encode(path(1)).value()};
    received += speaker.receive(packet, Time()).size();
  }
  EXPECT_EQ(received, 2U);
  EXPECT_EQ(speaker.neighbour(NeighbourId(1)).interface, routed);
  EXPECT_EQ(speaker.counters().over_limit, 3U);
}

}  // namespace
}  // namespace hydrant::session::test

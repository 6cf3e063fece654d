// Tests of behaviour that the RFCs allow a neighbour, but that Hydrant's own speakers never show.
#include <gtest/gtest.h>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/session/integrity.hpp"
#include "southbound/rsvp/session/packer.hpp"
#include "tests/southbound/rsvp/session/link.hpp"

namespace hydrant::session::test {
namespace {

using namespace rsvp;

// The speaker at `a` is stopped, and the test writes the packets that come from that end.
class ForeignNeighbour : public testing::Test {
 protected:
  ForeignNeighbour() { link.a.running = false; }

  static Bytes message(MessageType type, const std::function<void(FrameWriter&)>& add) {
    Bytes bytes;
    FrameWriter out(bytes, {type, reduces_refresh}, CodePoints::wide);
    add(out);
    EXPECT_TRUE(out.finish());
    return bytes;
  }

  void greet(std::uint32_t instance) {
    link.inject(message(MessageType::hello, [instance](FrameWriter& out) {
      out.add(ObjectType::hello, Hello{.source_instance = instance});
    }));
  }

  void send_path(int lsp, std::uint32_t epoch) {
    link.inject(message(MessageType::path, [&](FrameWriter& out) {
      out.add(ObjectType::message_id, MessageId{MessageId::ack_desired, epoch, ++last_id_});
      out.add_encoded(ByteView(encode(path(lsp)).value()).subspan(header_size));
    }));
  }

  void keep_sending(const Message& state) {
    for (int period = 0; period < 10; ++period) {
      link.inject(encode(state).value());
      link.run(30s);
    }
  }

  static Resv list_of_two() {
    Resv both = resv(1);
    both.flows.push_back({.filter = resv(2).flows[0].filter, .label = Label(17)});
    return both;
  }

  void answer_two_paths_in_one_list() {
    for (const int lsp : {1, 2}) link.b.send(path(lsp));
    keep_sending(list_of_two());
  }

  void send_list_with_id(std::uint32_t id) {
    link.inject(message(MessageType::resv, [id](FrameWriter& out) {
      out.add(ObjectType::message_id, MessageId{MessageId::ack_desired, 7, id});
      out.add_encoded(ByteView(encode(list_of_two()).value()).subspan(header_size));
    }));
  }

  void keep_refreshing(std::uint32_t id) {
    for (int period = 0; period < 10; ++period) {
      link.inject(message(MessageType::srefresh, [id](FrameWriter& out) {
        out.add(ObjectType::id_list, IdList{.epoch = 7, .ids = {id}});
      }));
      link.run(30s);
    }
  }

  [[nodiscard]] std::vector<Flow> expired_flows() const {
    std::vector<Flow> flows;
    for (const Event& event : link.b.events) {
      if (event.kind != Event::Kind::expired) continue;
      for (const Flow& flow : std::get<ResvTear>(*event.message).flows) flows.push_back(flow);
    }
    return flows;
  }

  Link link;

 private:
  std::uint32_t last_id_ = 0;
};

TEST_F(ForeignNeighbour, MayKeepItsEpochOverANewInstance) {
  greet(100);
  send_path(1, 7);
  greet(101);
  send_path(2, 7);
  EXPECT_EQ(link.b.received<Path>().size(), 2U);
  EXPECT_EQ(link.b.count(Event::Kind::restarted), 1U);
}

TEST_F(ForeignNeighbour, MayKeepItsInstanceOverANewEpoch) {
  greet(100);
  send_path(1, 7);
  link.run(1ms);
  send_path(1, 8);
  link.b.sent.clear();
  greet(100);
  link.run(1ms);
  EXPECT_EQ(link.b.sent_count(MessageType::hello), 1U);
  EXPECT_EQ(link.b.count(Event::Kind::restarted), 1U);
}

TEST_F(ForeignNeighbour, MayAcknowledgeFromAnotherOfItsAddresses) {
  greet(100);
  link.b.send(path(1));
  link.run(1ms);
  const Frame sent = split(link.b.sent.back().payload, CodePoints::wide).value();
  const MessageId id = read_optional<MessageId>(sent, ObjectType::message_id).value().value();
  const Bytes ack = message(MessageType::ack, [&id](FrameWriter& out) {
    out.add(ObjectType::ack, Acknowledgement{.of = id});
  });
  ASSERT_EQ(link.b.speaker.backlog(other), 1U);
  const Packet packet{port, IpAddress::v4(0xc6336401), address_b, 255, false, ack};
  link.b.record(link.b.speaker.receive(packet, link.now));
  EXPECT_EQ(link.b.speaker.backlog(other), 0U);
}

TEST_F(ForeignNeighbour, MayComeBackWithoutHellos) {
  greet(100);
  link.run(1min);
  ASSERT_EQ(link.b.count(Event::Kind::down), 1U);
  link.b.send(path(2));
  keep_sending(path(1));
  EXPECT_EQ(link.b.count(Event::Kind::up), 2U);
  EXPECT_GT(link.b.sent_count(MessageType::path), 0U);
}

TEST_F(ForeignNeighbour, MayLeaveTheLastFilterOutOfAList) {
  answer_two_paths_in_one_list();
  keep_sending(resv(1));
  EXPECT_EQ(expired_flows(), tear_of(resv(2)).flows);
}

TEST_F(ForeignNeighbour, MayLeaveTheFirstFilterOutOfAList) {
  answer_two_paths_in_one_list();
  keep_sending(resv(2));
  EXPECT_EQ(expired_flows(), tear_of(resv(1)).flows);
}

TEST_F(ForeignNeighbour, MayListAnLspThatOutlivesTheFirst) {
  answer_two_paths_in_one_list();
  link.b.send(tear_of(path(1)));
  link.run(3min);
  EXPECT_EQ(expired_flows(), tear_of(resv(2)).flows);
}

TEST_F(ForeignNeighbour, MayTearDownAWholeList) {
  answer_two_paths_in_one_list();
  link.inject(encode(tear_of(list_of_two())).value());
  link.run(3min);
  EXPECT_TRUE(expired_flows().empty());
}

TEST_F(ForeignNeighbour, MayRefreshAListByOneIdentifier) {
  for (const int lsp : {1, 2}) link.b.send(path(lsp));
  send_list_with_id(5);
  keep_refreshing(5);
  link.b.send(tear_of(path(1)));
  keep_refreshing(5);
  EXPECT_TRUE(expired_flows().empty());
  link.run(3min);
  EXPECT_EQ(expired_flows(), tear_of(resv(2)).flows);
}

TEST_F(ForeignNeighbour, MayRepeatAListOfWhichOneLspWasRefused) {
  for (const int lsp : {1, 2}) link.b.send(path(lsp));
  send_list_with_id(5);
  send_list_with_id(5);
  ASSERT_EQ(link.b.received<Resv>().size(), 1U);
  link.b.speaker.forget(other, tear_of(resv(2)));
  send_list_with_id(5);
  EXPECT_EQ(link.b.received<Resv>().size(), 2U);
}

TEST_F(ForeignNeighbour, MayHaveSequenceNumbersThatWrap) {
  ReplayGuard guard;
  const auto is_fresh = [&](std::int64_t number) {
    const Integrity integrity{.sequence = static_cast<std::uint64_t>(number)};
    return guard.check(integrity, link.now) == ReplayGuard::Verdict::fresh;
  };
  for (const int number : {-2, 1, -1, 0}) EXPECT_TRUE(is_fresh(number)) << number;
  for (const int number : {-3, -1, 1}) EXPECT_FALSE(is_fresh(number)) << number;
}

}  // namespace
}  // namespace hydrant::session::test

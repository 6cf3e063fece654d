// A router that sends its Hellos from one of its addresses, and its Resvs from another.
#include <gtest/gtest.h>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/session/packer.hpp"
#include "tests/southbound/rsvp/session/link.hpp"

namespace hydrant::session::test {
namespace {

using namespace rsvp;

// The test plays a router with two addresses. The router supports RFC 8370, so its state would take
// 105 minutes to expire.
class RouterWithTwoAddresses : public testing::Test {
 protected:
  static Bytes stamped(const Message& message, std::uint32_t id) {
    const Bytes plain = encode(message).value();
    const Frame frame = split(plain, CodePoints::wide).value();
    Bytes bytes;
    FrameWriter out(bytes, {frame.header.type, reduces_refresh}, CodePoints::wide);
    out.add(ObjectType::message_id, MessageId{MessageId::ack_desired, 7, id});
    for (const ObjectView& object : frame.objects) {
      if (object.is(ObjectType::time_values)) {
        out.add(ObjectType::time_values, TimeValues{1'200'000});
      } else {
        out.add_encoded(object.whole);
      }
    }
    EXPECT_TRUE(out.finish());
    return bytes;
  }

  void hear(const IpAddress& from, const Bytes& payload, InterfaceId by = routed) {
    end.record(end.speaker.receive({by, from, address_b, 255, false, payload}, now));
  }

  void hear_hello(const IpAddress& from, std::uint32_t instance = 100, InterfaceId by = routed) {
    Bytes bytes;
    FrameWriter out(bytes, {MessageType::hello, reduces_refresh}, CodePoints::wide);
    out.add(ObjectType::hello, Hello{.source_instance = instance});
    out.add(ObjectType::capability, Capability{Capability::refresh_independent});
    EXPECT_TRUE(out.finish());
    hear(from, bytes, by);
  }

  void answer_path(const IpAddress& from, InterfaceId by = routed) {
    Resv answer = resv(1);
    answer.hop.address = from;
    hear(from, stamped(answer, 1), by);
  }

  void run(Duration time) {
    for (const Time until = now + time; now < until; now += 100ms) {
      end.record(end.speaker.advance(now));
      for (Packet& packet : end.speaker.flush(now)) end.sent.push_back(std::move(packet));
    }
  }

  void keep_greeting(const IpAddress& from) {
    for (int hello = 0; hello < 10; ++hello) {
      hear_hello(from);
      run(9s);
    }
  }

  NeighbourId add_link(InterfaceId interface, const IpAddress& address) {
    const NeighbourId id = end.speaker.add({interface, address});
    end.speaker.set_router_id(id, router_id);
    return id;
  }

  [[nodiscard]] std::size_t count(Event::Kind kind, NeighbourId from) const {
    return std::ranges::count_if(
        end.events, [&](const Event& event) { return event.kind == kind && event.from == from; });
  }

  const IpAddress router_id = IpAddress::v4(0xc6336401);
  const IpAddress first_address = IpAddress::v4(0xcb007101);
  const IpAddress second_address = IpAddress::v4(0xcb007103);
  End end{{.address = address_b}, {.address = address_a}};
  Time now = Time() + 1h;
};

TEST_F(RouterWithTwoAddresses, ResvFromAnUnknownInterfaceExpiresWithTheRouterIdsHellos) {
  const NeighbourId router = end.speaker.add({.address = router_id});
  ASSERT_TRUE(end.speaker.send(router, path(1)));
  hear_hello(router_id);
  answer_path(first_address);
  keep_greeting(router_id);
  EXPECT_EQ(count(Event::Kind::message, router), 1U);
  EXPECT_EQ(end.count(Event::Kind::expired), 0U);
  EXPECT_EQ(std::ranges::count(end.sent, first_address, &Packet::destination), 0);

  run(32s);
  EXPECT_EQ(count(Event::Kind::down, router), 1U);
  EXPECT_EQ(count(Event::Kind::expired, router), 1U);
}

TEST_F(RouterWithTwoAddresses, PathTearEndsTheResvThatCameFromAnInterface) {
  const NeighbourId router = end.speaker.add({.address = router_id});
  ASSERT_TRUE(end.speaker.send(router, path(1)));
  hear_hello(router_id);
  answer_path(first_address);
  ASSERT_TRUE(end.speaker.send(router, tear_of(path(1))));
  run(1min);
  now += 2h;
  run(1s);
  EXPECT_EQ(end.count(Event::Kind::expired), 0U);
}

TEST_F(RouterWithTwoAddresses, HellosFromAnInterfaceStandInForTheRouterIds) {
  const NeighbourId router = end.speaker.add({.address = router_id});
  ASSERT_TRUE(end.speaker.send(router, path(1)));
  answer_path(first_address);
  keep_greeting(first_address);
  EXPECT_EQ(count(Event::Kind::up, router), 1U);
  run(32s);
  EXPECT_EQ(count(Event::Kind::expired, router), 1U);
}

TEST_F(RouterWithTwoAddresses, StrangerThatAnswersNoPathStaysAStranger) {
  const NeighbourId router = end.speaker.add({.address = router_id});
  ASSERT_TRUE(end.speaker.send(router, path(2)));
  answer_path(first_address);
  EXPECT_EQ(end.count(Event::Kind::message), 1U);
  EXPECT_EQ(count(Event::Kind::message, router), 0U);
}

TEST_F(RouterWithTwoAddresses, EachLinkGoesDownAndComesBackWithTheRouterIdsHellos) {
  const NeighbourId first = add_link(InterfaceId(1), first_address);
  const NeighbourId second = add_link(InterfaceId(2), second_address);
  ASSERT_TRUE(end.speaker.send(first, path(1)));
  answer_path(first_address, InterfaceId(1));
  keep_greeting(router_id);
  EXPECT_EQ(end.count(Event::Kind::down), 0U);

  run(32s);
  EXPECT_EQ(count(Event::Kind::expired, first), 1U);
  hear_hello(router_id);
  for (const NeighbourId link : {first, second}) {
    EXPECT_EQ(count(Event::Kind::down, link), 1U);
    EXPECT_EQ(count(Event::Kind::up, link), 2U);
  }
}

TEST_F(RouterWithTwoAddresses, NewInstanceOfTheRouterIdIsARestartOnItsLink) {
  const NeighbourId link = add_link(InterfaceId(1), first_address);
  hear_hello(router_id, 100);
  hear_hello(router_id, 101);
  EXPECT_EQ(count(Event::Kind::restarted, link), 1U);
}

TEST_F(RouterWithTwoAddresses, LinkWithHellosOfItsOwnFollowsOnlyThose) {
  const NeighbourId link = add_link(InterfaceId(1), first_address);
  hear_hello(router_id);
  hear_hello(first_address, 200, InterfaceId(1));
  keep_greeting(router_id);
  EXPECT_EQ(count(Event::Kind::restarted, link), 0U);
  EXPECT_EQ(count(Event::Kind::up, link), 1U);
  EXPECT_EQ(count(Event::Kind::down, link), 1U);
}

TEST_F(RouterWithTwoAddresses, ResvFromTheRouterIdBelongsToTheLinkThatItCameBy) {
  add_link(InterfaceId(1), first_address);
  const NeighbourId second = add_link(InterfaceId(2), second_address);
  answer_path(router_id, InterfaceId(2));
  EXPECT_EQ(count(Event::Kind::message, second), 1U);
}

}  // namespace
}  // namespace hydrant::session::test

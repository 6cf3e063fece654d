// Feeds a sequence of messages to a speaker, and sends back every message that the speaker passes
// up. The reserved byte of each header selects what happens before that message. The speaker must
// never ask to be woken in the past after a flush, nor send anything but valid RSVP.
#include <cstdlib>

#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/session/keys.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace {

using namespace hydrant;
using namespace hydrant::rsvp;
using namespace hydrant::session;

const IpAddress own = IpAddress::v4(1);
const IpAddress far = IpAddress::v4(2);

void check(bool holds) {
  if (!holds) std::abort();
}

void echo(Speaker& speaker, const std::vector<Event>& events) {
  for (const Event& event : events) {
    if (event.message) static_cast<void>(speaker.send(event.from, *event.message));
  }
}

void turn(Speaker& speaker, Time now) {
  echo(speaker, speaker.advance(now));
  for (const Packet& packet : speaker.flush(now)) {
    check(split(packet.payload, CodePoints::wide).value().checksum_is_right());
  }
  check(speaker.next_wake() > now);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Speaker speaker({.address = own, .window = 4, .max_neighbours = 3, .max_states = 6});
  const NeighbourId neighbour = speaker.add({InterfaceId(1), far});
  Time now = Time() + std::chrono::hours(1);

  for (ByteReader in({data, size}); in.left() >= header_size;) {
    ByteReader header(ByteReader(in).take(header_size).subspan(5));
    const std::uint8_t before = header.u8();
    const std::size_t length = std::clamp<std::size_t>(header.u16(), header_size, in.left());
    const ByteView message = in.take(length);
    Packet packet{InterfaceId(1), far, own, 255, false, {message.begin(), message.end()}};
    ByteWriter(packet.payload).patch(checksum_offset, 0, 2);
    ByteWriter(packet.payload).patch(6, length, 2);

    if (before == 0xff) speaker.set_keys(std::make_shared<Keys>(Key{.secret = "unguessed"}));
    if (before == 0xfe) speaker.set_link(neighbour, false);
    if (before == 0xfd) speaker.set_link(neighbour, true);
    for (int turns = before % 8; turns > 0; --turns) {
      now += std::chrono::milliseconds(1 << (before / 8 % 22));
      turn(speaker, now);
    }
    echo(speaker, speaker.receive(packet, now));
  }
  turn(speaker, now);
  return 0;
}

#include "tests/southbound/rsvp/session/link.hpp"

#include <gtest/gtest.h>

namespace hydrant::session::test {
namespace {

using namespace rsvp;

const Session tunnel{.destination = address_b, .extended_tunnel_id = address_a, .tunnel_id = 1};

Sender sender(int lsp) {
  return {.address = address_a, .lsp = LspId(lsp)};
}

Settings at(Settings settings, const IpAddress& address) {
  settings.address = address;
  return settings;
}

}  // namespace

Path path(int lsp, int mbps) {
  return {.session = tunnel,
          .label_request = LabelRequest(),
          .senders = {
              {.sender = sender(lsp), .tspec = Traffic::of(Bandwidth::from_kbps(1000L * mbps))}}};
}

Resv resv(int lsp, int label) {
  return {
      .session = tunnel,
      .flows = {{.flowspec = Traffic::of(10_mbps), .filter = sender(lsp), .label = Label(label)}}};
}

HoseNotify resizing(int hose, int mbps) {
  return {HoseResizing{
      .vpn = VpnId(1), .hose = HoseId(hose), .sizes = {Bandwidth::from_kbps(1000L * mbps)}}};
}

End::End(const Settings& given, const Neighbour& far)
    : settings(given), neighbour(far), speaker(given) {
  speaker.add(neighbour);
}

void End::send(const Message& message) {
  const Result<> done = speaker.send(other, message);
  ASSERT_TRUE(done) << done.error().message;
}

void End::restart() {
  ++settings.boot;
  *this = End(settings, neighbour);
}

void End::record(std::vector<Event> received) {
  for (Event& event : received) {
    if (const auto* set = event.message ? std::get_if<Path>(&*event.message) : nullptr) {
      paths[set->senders[0].sender.lsp.value()] = set->senders[0].tspec->bandwidth();
    } else if (const auto* torn =
                   event.message ? std::get_if<PathTear>(&*event.message) : nullptr) {
      paths.erase(torn->senders[0].sender.lsp.value());
    }
    events.push_back(std::move(event));
  }
}

std::size_t End::count(Event::Kind kind) const {
  return std::ranges::count(events, kind, &Event::kind);
}

std::size_t End::sent_count(MessageType type) const {
  std::size_t count = 0;
  for (const Packet& packet : sent) {
    const Frame frame = split(packet.payload, CodePoints::wide).value();
    count += frame.header.type == type;
    count += std::ranges::count(frame.bundled, type, type_of);
  }
  return count;
}

Link::Link(const Settings& of_a, const Settings& of_b, bool a_is_plain)
    : a(at(of_a, address_a), {.interface = port, .address = address_b, .plain = a_is_plain}),
      b(at(of_b, address_b), {.interface = port, .address = address_a}) {}

void Link::run(Duration time) {
  const Time end = now + time;
  while (true) {
    while (!in_transit_.empty() && in_transit_.begin()->first <= now) {
      const auto [to, packet] = std::move(in_transit_.extract(in_transit_.begin()).mapped());
      if (to->running) to->record(to->speaker.receive(packet, now));
    }
    turn(a, b);
    turn(b, a);
    const Time next = std::min({a.running ? a.speaker.next_wake() : never,
                                b.running ? b.speaker.next_wake() : never,
                                in_transit_.empty() ? never : in_transit_.begin()->first});
    ASSERT_GT(next, now) << "a speaker would spin";
    now = std::min(next, end);
    if (next > end) return;
  }
}

void Link::inject(const Bytes& payload) {
  b.record(b.speaker.receive({port, address_a, address_b, 255, false, payload}, now));
}

void Link::turn(End& end, End& far) {
  if (!end.running) return;
  const auto happens = [this](double chance) {
    return std::bernoulli_distribution(chance)(random);
  };
  end.record(end.speaker.advance(now));
  for (const Packet& packet : end.speaker.flush(now)) {
    end.sent.push_back(packet);
    if (&end == &a && !a_gets_through) continue;
    do {
      const Time arrives = now + delay + jitter * (random() % 100) / 100;
      if (!happens(loss)) in_transit_.emplace(arrives, std::pair(&far, packet));
    } while (happens(repetition));
  }
}

}  // namespace hydrant::session::test

// Two speakers joined by a link that may lose, repeat and reorder, on a virtual clock.
#pragma once

#include <functional>
#include <map>
#include <random>

#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::session::test {

using namespace std::chrono_literals;

inline const IpAddress address_a = IpAddress::v4(0xc0000201);
inline const IpAddress address_b = IpAddress::v4(0xc0000202);
inline constexpr rsvp::InterfaceId port{1};
inline constexpr NeighbourId other{0};

rsvp::Path path(int lsp, int mbps = 10);
rsvp::Resv resv(int lsp, int label = 16);
rsvp::HoseNotify resizing(int hose, int mbps);

struct End {
  End(const Settings& settings, const Neighbour& neighbour);

  void send(const rsvp::Message& message);
  void restart();
  void record(std::vector<Event> heard);

  [[nodiscard]] std::size_t count(Event::Kind kind) const;
  // The messages of one type that were passed up.
  template <typename M>
  [[nodiscard]] std::vector<M> heard() const {
    std::vector<M> found;
    for (const Event& event : events) {
      if (event.kind != Event::Kind::message) continue;
      if (const M* message = std::get_if<M>(&*event.message)) found.push_back(*message);
    }
    return found;
  }
  // How many of a type it put on the link, inside Bundles too.
  [[nodiscard]] std::size_t sent_count(rsvp::MessageType type) const;

  Settings settings;
  Neighbour neighbour;
  Speaker speaker;
  bool running = true;
  std::vector<Event> events;
  std::vector<rsvp::Packet> sent;
  std::map<int, Bandwidth> paths;  // in force, as an engine would hold them, by LSP ID
};

class Link {
 public:
  explicit Link(const Settings& of_a = {}, const Settings& of_b = {}, bool a_is_plain = false);

  void run(Duration time);
  // Hands `b` a packet, as if it came from `a`.
  void inject(const Bytes& payload);

  End a;
  End b;
  Time now = Time() + 1h;
  double loss = 0;
  double repetition = 0;
  Duration delay = 1ms;
  Duration jitter{};
  bool a_is_heard = true;
  std::mt19937 random{1};

 private:
  void turn(End& end, End& far);

  std::multimap<Time, std::pair<End*, rsvp::Packet>> in_transit_;
};

}  // namespace hydrant::session::test

// A test fixture: two speakers on a virtual clock, joined by a link that can lose, duplicate and
// reorder packets.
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
inline constexpr NeighbourId other{0};  // each end's only neighbour

rsvp::Path path(int lsp, int mbps = 10);
rsvp::Resv resv(int lsp, int label = 16);
rsvp::HoseNotify resizing(int hose, int mbps);

// One speaker, with a record of all that it has sent and passed up.
struct End {
  End(const Settings& settings, const Neighbour& neighbour);

  void send(const rsvp::Message& message);
  void restart();
  void record(std::vector<Event> received);

  [[nodiscard]] std::size_t count(Event::Kind kind) const;
  // Returns the messages of one type that were passed up.
  template <typename M>
  [[nodiscard]] std::vector<M> received() const {
    std::vector<M> found;
    for (const Event& event : events) {
      if (event.kind != Event::Kind::message) continue;
      if (const M* message = std::get_if<M>(&*event.message)) found.push_back(*message);
    }
    return found;
  }
  // Returns how many messages of a type this end has sent, including those inside Bundles.
  [[nodiscard]] std::size_t sent_count(rsvp::MessageType type) const;

  Settings settings;
  Neighbour neighbour;
  Speaker speaker;
  bool running = true;
  std::vector<Event> events;
  std::vector<rsvp::Packet> sent;
  std::map<int, Bandwidth> paths;  // the received Paths that are in force, by LSP ID
};

class Link {
 public:
  explicit Link(const Settings& of_a = {}, const Settings& of_b = {}, bool a_is_plain = false);

  // Lets this much virtual time pass.
  void run(Duration time);
  // Hands `b` a packet, as if it came from `a`.
  void inject(const Bytes& payload);

  End a;
  End b;
  Time now = Time() + 1h;
  double loss = 0;        // the probability that a packet is lost
  double repetition = 0;  // the probability that a packet is duplicated
  Duration delay = 1ms;
  Duration jitter{};
  bool a_gets_through = true;  // if false, all that `a` sends is lost
  std::mt19937 random{1};

 private:
  void turn(End& end, End& far);

  std::multimap<Time, std::pair<End*, rsvp::Packet>> in_transit_;
};

}  // namespace hydrant::session::test

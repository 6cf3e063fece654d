// How a speaker is set up.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <vector>

#include "southbound/rsvp/codec/code_points.hpp"
#include "southbound/rsvp/codec/packet.hpp"
#include "southbound/rsvp/session/counters.hpp"

namespace hydrant::session {

using Time = std::chrono::steady_clock::time_point;
using Duration = std::chrono::steady_clock::duration;

inline constexpr Time never = Time::max();

class Keys;
class MessageCompressor;

struct Settings {
  IpAddress address;  // the router ID, or the agent's address
  // Must be larger at each start of the same speaker: microseconds of the wall clock, or in a
  // simulation a count of starts. It gives the epoch, the Hello instance, the INTEGRITY sequence
  // numbers and the jitter.
  std::uint64_t boot = 1;
  rsvp::CodePoints code_points = rsvp::CodePoints::wide;
  std::shared_ptr<const Keys> keys;  // with them, everything is signed and must be
  std::shared_ptr<MessageCompressor>
      compressor;  // for speakers on one thread to share; else each has its own

  // Asks neighbours to keep this speaker's state for as long as it is away, as the agent does.
  bool outlives_restarts = false;
  // If a router lists any agents, no other may signal a VPN or raise the fencing token.
  std::vector<IpAddress> agents;
  // Hellos are optional (RFC 3209, 5.1), so as a rule a neighbour is missed only once it has sent
  // some. With this, one on a link is also missed if it has been dead since this speaker started.
  bool requires_hellos = false;

  std::size_t mtu = 1500;
  Duration refresh = std::chrono::seconds(30);
  Duration slow_refresh = std::chrono::minutes(20);  // where both ends have RFC 8370
  Duration hello = std::chrono::seconds(9);
  Duration recovery = std::chrono::seconds(30);  // asked of neighbours after a restart
  Duration first_retransmission = std::chrono::milliseconds(100);

  std::size_t window = 256;        // unacknowledged messages toward one neighbour
  std::size_t burst = 128 << 10;   // unacknowledged bytes toward all, past which windows shrink
  std::size_t plain_rate = 2'000;  // messages a second toward one that does not acknowledge

  std::size_t max_neighbours = 4'096;  // past this, strangers are not heard
  std::size_t max_states = 2'000'000;  // for each neighbour, each way
};

struct Neighbour {
  rsvp::InterfaceId interface = rsvp::routed;
  IpAddress address;
  IpAddress local;  // our address toward it; if not given, Settings::address
  // Known to have only RFC 3209: it gets no MESSAGE_ID and no Hello. This is also found out.
  bool plain = false;
};

using NeighbourId = Id<struct NeighbourTag>;

}  // namespace hydrant::session

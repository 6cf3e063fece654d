// The configuration of a speaker and of its neighbours, and the session layer's types for time.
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

// The configuration of one Speaker.
struct Settings {
  IpAddress address;  // the router ID, or the agent's address
  // This must be larger each time that the same speaker starts. Use the wall clock in microseconds,
  // or in a simulation a count of starts. The MESSAGE_ID epoch, the Hello instance, the INTEGRITY
  // sequence numbers and the jitter are all derived from it.
  std::uint64_t boot = 1;
  rsvp::CodePoints code_points = rsvp::CodePoints::wide;
  // If there are keys, the speaker signs every message and drops unsigned ones.
  std::shared_ptr<const Keys> keys;
  // Speakers on one thread may share a compressor. If this is null, the speaker makes its own.
  std::shared_ptr<MessageCompressor> compressor;

  // The agent sets this, to ask its neighbours to keep its state for as long as it is away.
  bool outlives_restarts = false;
  // If this is not empty, only these addresses may signal a VPN or raise the fencing token.
  std::vector<IpAddress> agents;
  // Hellos are optional (RFC 3209, 5.1), so normally a neighbour can be declared down only after it
  // has sent one. With this set, a neighbour on a link is also declared down if it is silent from
  // the start.
  bool requires_hellos = false;

  std::size_t mtu = 1500;
  Duration refresh = std::chrono::seconds(30);  // the refresh period (RFC 2205, 3.7)
  // The refresh period that is used in place of `refresh` if both ends support RFC 8370.
  Duration slow_refresh = std::chrono::minutes(20);
  Duration hello = std::chrono::seconds(9);      // the Hello interval
  Duration recovery = std::chrono::seconds(30);  // the Recovery Time to advertise
  Duration first_retransmission = std::chrono::milliseconds(100);

  // The most messages that may be unacknowledged by one neighbour.
  std::size_t window = 256;
  // While at least this many bytes are unacknowledged over all neighbours, each neighbour's window
  // shrinks to a few messages.
  std::size_t burst = 128 << 10;
  // The most messages a second to a neighbour that does not acknowledge them.
  std::size_t plain_rate = 2'000;

  // Once the speaker has this many neighbours, it drops messages from unknown addresses.
  std::size_t max_neighbours = 4'096;
  // The most Path and Resv states that are held for one neighbour. Sent and received states are
  // counted separately.
  std::size_t max_states = 2'000'000;
};

// How to reach an RSVP neighbour: over one of our links, or by IP routing.
struct Neighbour {
  rsvp::InterfaceId interface = rsvp::routed;
  IpAddress address;
  IpAddress local;  // our address toward the neighbour; by default, Settings::address
  // Set this for a neighbour that is known to support only RFC 3209. It is then sent no MESSAGE_ID
  // and no Hello. Otherwise the speaker learns from the neighbour's messages what it supports.
  bool plain = false;
};

using NeighbourId = Id<struct NeighbourTag>;

}  // namespace hydrant::session

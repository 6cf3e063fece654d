// The packet that speakers exchange: one RSVP message, and the IP header fields that RSVP uses.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "controller/model/ids.hpp"
#include "support/address.hpp"
#include "support/bytes.hpp"

namespace hydrant::rsvp {

// Identifies one of a speaker's own interfaces. They are numbered from 1.
using InterfaceId = Id<struct InterfaceTag>;

// The InterfaceId that is used for a neighbour that is reached by IP routing, such as the agent,
// and not over one particular link.
inline constexpr InterfaceId routed{0};

struct Packet {
  InterfaceId interface;  // where the packet arrived, or where it is to leave
  IpAddress source;
  IpAddress destination;
  std::uint8_t ttl = 255;
  bool router_alert = false;
  Bytes payload;  // the RSVP message, starting with its common header

  bool operator==(const Packet&) const = default;
};

}  // namespace hydrant::rsvp

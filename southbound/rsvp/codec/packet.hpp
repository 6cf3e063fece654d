// What speakers exchange: one RSVP message, with the parts of its IP header that matter.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "controller/model/ids.hpp"
#include "support/address.hpp"
#include "support/bytes.hpp"

namespace hydrant::rsvp {

// One of a speaker's own interfaces, counted from 1.
using InterfaceId = Id<struct InterfaceTag>;

// No interface in particular: the way to a speaker that IP routing reaches, such as the agent.
inline constexpr InterfaceId routed{0};

struct Packet {
  InterfaceId interface;  // that it came in by, or is to leave by
  IpAddress source;
  IpAddress destination;
  std::uint8_t ttl = 255;
  bool router_alert = false;
  Bytes payload;  // from the RSVP common header on

  bool operator==(const Packet&) const = default;
};

}  // namespace hydrant::rsvp

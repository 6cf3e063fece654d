// A speaker's record of one neighbour.
#pragma once

#include <optional>

#include "southbound/rsvp/session/adjacency.hpp"
#include "southbound/rsvp/session/integrity.hpp"

namespace hydrant::session {

// An entry lasts as long as its speaker. Its adjacency lasts only while the link is up.
struct NeighbourEntry {
  NeighbourId id;
  Neighbour neighbour;
  ReplayGuard guard;
  IpAddress router_id;  // set only for a neighbour on a link, and only if it is known
  // This is true if the speaker added the neighbour on receiving a message from it, and the
  // speaker's owner has not added it since.
  bool is_discovered = false;
  bool preserved = false;  // see Speaker::preserve
  std::optional<Time> last_heard;
  std::optional<Adjacency> adjacency;  // absent while the link is down
};

}  // namespace hydrant::session

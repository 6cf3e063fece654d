// An extension beyond the drafts that relays a CE's datagrams between the CE's PE and the agent.
// Each datagram travels in the POLICY_DATA of a Hose_Resizing message. Unlike a real resize, that
// message is of type 2 (inactive) and is for hose 0, which no site has.
#pragma once

#include <optional>

#include "controller/model/ce_datagram.hpp"
#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::extensions {

// Wraps a datagram in a Hose-Notify. The datagram's member `pe` is not sent.
rsvp::HoseNotify notify_of(const CeDatagram& ce_datagram);
// Returns the datagram that the Hose-Notify carries, or nothing if it carries no valid one.
std::optional<CeDatagram> ce_datagram_in(const rsvp::HoseNotify& notify);

}  // namespace hydrant::extensions

// Carries a CE datagram between its PE and the agent, which is an extension beyond the drafts. The
// datagram travels in the POLICY_DATA of a Hose_Resizing. That message cannot be mistaken for a
// real resize, because it is of type 2 (inactive) and is for hose 0, which no site has.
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

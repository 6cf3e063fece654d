// A CE's datagram between its PE and the agent: the POLICY_DATA of a Hose_Resizing that is of type
// 2, and so asks for nothing, and is for hose 0, which no site has.
#pragma once

#include <optional>

#include "controller/model/ce_datagram.hpp"
#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::extensions {

// The letter's `pe` does not travel.
rsvp::HoseNotify notify_of(const CeDatagram& ce_datagram);
std::optional<CeDatagram> ce_datagram_in(const rsvp::HoseNotify& notify);

}  // namespace hydrant::extensions

// State sync, an extension beyond the drafts in which an agent asks a PE what it holds.
#pragma once

#include <optional>

#include "southbound/rsvp/extensions/naming.hpp"

namespace hydrant::extensions {

// The agent starts a state sync with a VPN_Request for hose 0, which no site has. The PE answers
// with a RecoveryPath for each Path that starts there, and a VPN_ACK for each hose. Once those have
// been delivered, it ends the state sync with a VPN_ACK for hose 0. From its first state sync on,
// an agent is also told of the router's dead links.
struct StateSync {
  std::optional<VpnId> vpn;  // absent to ask about all VPNs
  std::uint64_t serial = 0;  // matches the end to the request; 0 asks only for the dead links

  bool operator==(const StateSync&) const = default;
};

// These build the agent's request and the PE's last answer.
rsvp::HoseNotify state_sync_request(const StateSync& state_sync);
rsvp::HoseNotify state_sync_end(const StateSync& state_sync);

// These recognise those two messages, and return nothing for any other Hose-Notify.
std::optional<StateSync> state_sync_started_by(const rsvp::HoseNotify& notify);
std::optional<StateSync> state_sync_ended_by(const rsvp::HoseNotify& notify);

}  // namespace hydrant::extensions

// State sync, an extension beyond the drafts in which an agent asks a PE what it holds.
#pragma once

#include <optional>

#include "southbound/rsvp/extensions/naming.hpp"

namespace hydrant::extensions {

// The agent starts a state sync with a VPN_Request for hose 0, which no site has. The PE answers
// with a RecoveryPath for each LSP of which it is the head-end, and a VPN_ACK for each hose. Once
// those answers have been delivered, the PE ends the state sync with a VPN_ACK for hose 0. After an
// agent's first state sync, the router also keeps that agent informed of its dead links.
struct StateSync {
  std::optional<VpnId> vpn;  // absent to ask about all VPNs
  // The PE repeats this number in its last answer, so that the agent can match the answer to the
  // request. A request with serial 0 asks only for the router's dead links.
  std::uint64_t serial = 0;

  bool operator==(const StateSync&) const = default;
};

// These build the agent's request and the PE's last answer.
rsvp::HoseNotify state_sync_request(const StateSync& state_sync);
rsvp::HoseNotify state_sync_end(const StateSync& state_sync);

// These recognise the agent's request and the PE's last answer respectively. They return nothing
// for any other Hose-Notify.
std::optional<StateSync> state_sync_started_by(const rsvp::HoseNotify& notify);
std::optional<StateSync> state_sync_ended_by(const rsvp::HoseNotify& notify);

}  // namespace hydrant::extensions

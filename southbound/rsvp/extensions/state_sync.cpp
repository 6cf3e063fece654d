#include "southbound/rsvp/extensions/state_sync.hpp"

namespace hydrant::extensions {
namespace {

using rsvp::HoseNotify;

// Builds a state sync's request or its last answer. The serial number travels in the GENERATION
// object. The message has a SESSION only if the state sync is about a single VPN.
template <typename Body>
HoseNotify message_of(const StateSync& state_sync) {
  HoseNotify notify{.body = Body{.vpn = state_sync.vpn.value_or(VpnId())},
                    .generation = Generation(state_sync.serial)};
  if (state_sync.vpn) notify.session = vpn_session(*state_sync.vpn);
  return notify;
}

template <typename Body>
std::optional<StateSync> state_sync_in(const HoseNotify& notify) {
  const Body* body = std::get_if<Body>(&notify.body);
  if (body == nullptr || body->hose != HoseId() || !notify.generation) return std::nullopt;
  return StateSync{notify.session ? std::optional(body->vpn) : std::nullopt,
                   notify.generation->value()};
}

}  // namespace

HoseNotify state_sync_request(const StateSync& state_sync) {
  return message_of<rsvp::VpnRequest>(state_sync);
}

HoseNotify state_sync_end(const StateSync& state_sync) {
  return message_of<rsvp::VpnAck>(state_sync);
}

std::optional<StateSync> state_sync_started_by(const HoseNotify& notify) {
  return state_sync_in<rsvp::VpnRequest>(notify);
}

std::optional<StateSync> state_sync_ended_by(const HoseNotify& notify) {
  return state_sync_in<rsvp::VpnAck>(notify);
}

}  // namespace hydrant::extensions

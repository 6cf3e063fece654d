#include "southbound/rsvp/extensions/dialogue.hpp"

namespace hydrant::extensions {
namespace {

using rsvp::HoseNotify;
using Tlv = rsvp::InterfaceTlv;

// Far above the values that are assigned to the code "Notify".
constexpr std::uint16_t private_values = 0x8000;
constexpr std::uint16_t serial_mask = 0x7fff;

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

HoseNotify start_of(const StateSync& state_sync) {
  return message_of<rsvp::VpnRequest>(state_sync);
}

HoseNotify end_of(const StateSync& state_sync) {
  return message_of<rsvp::VpnAck>(state_sync);
}

std::optional<StateSync> state_sync_started_by(const HoseNotify& notify) {
  return state_sync_in<rsvp::VpnRequest>(notify);
}

std::optional<StateSync> state_sync_ended_by(const HoseNotify& notify) {
  return state_sync_in<rsvp::VpnAck>(notify);
}

rsvp::PathErr teardown_confirmation(const LspName& name, const IpAddress& router) {
  return {.session = name.session,
          .error = {.node = router, .flags = rsvp::ErrorSpec::path_state_removed},
          .senders = {{name.sender}}};
}

bool confirms_teardown(const rsvp::PathErr& error) {
  return error.error.code == rsvp::ErrorCode::confirmation;
}

void append_tlvs(std::vector<Tlv>& tlvs, const LaneName& lane) {
  tlvs.push_back({lane.interface.is_v6() ? Tlv::Type::ipv6 : Tlv::Type::ipv4, lane.interface});
  if (lane.component)
    tlvs.push_back({Tlv::Type::component_downstream, {}, lane.component->value()});
}

std::vector<LaneName> lanes_named_by(const std::vector<Tlv>& tlvs) {
  std::vector<LaneName> lanes;
  for (const Tlv& tlv : tlvs) {
    if (tlv.type == Tlv::Type::ipv4 || tlv.type == Tlv::Type::ipv6) {
      lanes.push_back({tlv.address});
    } else if (tlv.type == Tlv::Type::component_downstream && !lanes.empty()) {
      lanes.back().component = ComponentId(tlv.id);
    }
  }
  return lanes;
}

bool DeadLinks::is_before(const DeadLinks& other) const {
  return ((serial - other.serial) & serial_mask) > serial_mask / 2;
}

rsvp::Notify notice_of(const DeadLinks& dead_links) {
  rsvp::Notify notify{
      .error = {.node = dead_links.router,
                .code = rsvp::ErrorCode::notify,
                .value = static_cast<std::uint16_t>(private_values | dead_links.serial)}};
  notify.sessions = {{vpn_session(VpnId())}};  // the grammar needs one
  for (const LaneName& lane : dead_links.dead) append_tlvs(notify.error.interfaces, lane);
  return notify;
}

std::optional<DeadLinks> dead_links_in(const rsvp::Notify& notify) {
  const rsvp::ErrorSpec& error = notify.error;
  if (error.code != rsvp::ErrorCode::notify || error.value < private_values) return std::nullopt;
  return DeadLinks{error.node, static_cast<std::uint16_t>(error.value & serial_mask),
                   lanes_named_by(error.interfaces)};
}

}  // namespace hydrant::extensions

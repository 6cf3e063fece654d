#include "southbound/rsvp/extensions/dead_links.hpp"

namespace hydrant::extensions {
namespace {

using Tlv = rsvp::InterfaceTlv;

// A notice's error value has this bit set, and holds the serial number in the lower 15 bits. The
// bit keeps the value far above those that are assigned for the error code "Notify".
constexpr std::uint16_t private_values = 0x8000;
constexpr std::uint16_t serial_mask = 0x7fff;

}  // namespace

void append_tlvs(std::vector<Tlv>& tlvs, const LaneName& lane) {
  tlvs.push_back({lane.interface.is_v6() ? Tlv::Type::ipv6 : Tlv::Type::ipv4, lane.interface});
  if (lane.component) {
    tlvs.push_back({Tlv::Type::component_downstream, {}, lane.component->value()});
  }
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

rsvp::Notify dead_links_notify(const DeadLinks& dead_links) {
  rsvp::Notify notify{
      .error = {.node = dead_links.router,
                .code = rsvp::ErrorCode::notify,
                .value = static_cast<std::uint16_t>(private_values | dead_links.serial)}};
  notify.sessions = {{vpn_session(VpnId())}};  // RFC 3473's grammar requires a session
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

#include "southbound/rsvp/extensions/ce_datagrams.hpp"

#include "southbound/rsvp/extensions/naming.hpp"
#include "support/bytes.hpp"

namespace hydrant::extensions {
namespace {

// The datagram travels in a POLICY_DATA object that has no options and one policy element. The
// element's type number is Hydrant's own.
constexpr std::uint8_t policy_data_class = 14;
constexpr std::uint16_t policy_data_offset = 8;
constexpr std::uint16_t ce_datagram_element = 0xd001;

}  // namespace

rsvp::HoseNotify notify_of(const CeDatagram& ce_datagram) {
  rsvp::OpaqueObject policy{policy_data_class, 1};
  ByteWriter out(policy.body);
  out.u16(policy_data_offset);
  out.u16(0);
  const std::size_t element = out.size();
  out.u16(0);
  out.u16(ce_datagram_element);
  out.u16(ce_datagram.hose.value());
  out.u8(ce_datagram.is_proven ? 1 : 0);
  out.number(ce_datagram.address.size(), 1);
  out.number(ce_datagram.datagram.size(), 4);
  out.bytes(Bytes(ce_datagram.address.begin(), ce_datagram.address.end()));
  out.bytes(ce_datagram.datagram);
  out.zeros(-out.size() % 4);  // pads to a whole word
  out.patch(element, out.size() - element, 2);
  return {.body = rsvp::HoseResizing{rsvp::HoseResizing::Type::inactive, ce_datagram.vpn},
          .session = vpn_session(ce_datagram.vpn),
          .passed_on = {std::move(policy)}};
}

std::optional<CeDatagram> ce_datagram_in(const rsvp::HoseNotify& notify) {
  const auto* body = std::get_if<rsvp::HoseResizing>(&notify.body);
  if (body == nullptr || body->hose != HoseId() || notify.passed_on.size() != 1 ||
      notify.passed_on.front().class_number != policy_data_class) {
    return std::nullopt;
  }
  ByteReader in(notify.passed_on.front().body);
  in.take(6);  // the data offset, a reserved field, and the element's length
  if (in.u16() != ce_datagram_element) return std::nullopt;
  CeDatagram ce_datagram{.vpn = body->vpn, .hose = HoseId(in.u16()), .is_proven = in.u8() != 0};
  const std::size_t address_size = in.u8();
  const std::size_t datagram_size = in.u32();
  const ByteView address = in.take(address_size);
  const ByteView datagram = in.take(datagram_size);
  ce_datagram.address.assign(address.begin(), address.end());
  ce_datagram.datagram.assign(datagram.begin(), datagram.end());
  return in.overran() ? std::nullopt : std::optional(std::move(ce_datagram));
}

}  // namespace hydrant::extensions

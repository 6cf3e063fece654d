// The type that the objects of each slot are read into, for code that walks any message.
#pragma once

#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/hose_layouts.hpp"

namespace hydrant::rsvp {

// Calls `visit` with an empty value of that type.
auto with_type_of(Slot slot, auto visit) {
  switch (slot) {
    case Slot::session:
      return visit(Session());
    case Slot::hop:
      return visit(RsvpHop());
    case Slot::integrity:
      return visit(Integrity());
    case Slot::time_values:
      return visit(TimeValues());
    case Slot::error:
      return visit(ErrorSpec());
    case Slot::style:
      return visit(Style());
    case Slot::flowspec:
    case Slot::tspec:
      return visit(Traffic());
    case Slot::filter:
    case Slot::sender_template:
      return visit(SenderObject());
    case Slot::confirm:
    case Slot::leaf:
    case Slot::notify_request:
      return visit(IpAddress());
    case Slot::label:
    case Slot::recovery_label:
    case Slot::upstream_label:
    case Slot::leaf_label:
      return visit(LabelObject());
    case Slot::label_request:
      return visit(LabelRequest());
    case Slot::label_set:
      return visit(std::vector<Label>());
    case Slot::explicit_route:
    case Slot::record_route:
    case Slot::secondary_explicit_route:
    case Slot::secondary_record_route:
      return visit(RouteToRead());
    case Slot::hello:
      return visit(Hello());
    case Slot::message_id:
      return visit(MessageId());
    case Slot::ack:
      return visit(Acknowledgement());
    case Slot::id_list:
      return visit(IdList());
    case Slot::challenge:
      return visit(Challenge());
    case Slot::restart_capability:
      return visit(RestartCapability());
    case Slot::capability:
      return visit(Capability());
    case Slot::lsp_attributes:
      return visit(LspAttributes());
    case Slot::session_attribute:
      return visit(SessionAttribute());
    case Slot::exact_rate:
      return visit(Bandwidth());
    case Slot::piece:
      return visit(Piece());
    case Slot::generation:
      return visit(Generation());
    case Slot::role:
      return visit(SiteRole());
    case Slot::merged_senders:
      return visit(std::vector<MergedSender>());
    case Slot::leaf_state:
      return visit(LeafState());
    case Slot::ends:
      return visit(Ends());
    case Slot::addresses:
      return visit(Addresses());
    case Slot::fence:
      return visit(Fence());
    case Slot::vpn_request:
      return visit(VpnRequest());
    case Slot::vpn_ack:
      return visit(VpnAck());
    case Slot::vpn_nack:
      return visit(VpnNack());
    case Slot::rerouting_ack:
      return visit(ReroutingAck());
    case Slot::hose_resizing:
      return visit(HoseResizing());
    case Slot::net_inf_notify:
      return visit(NetInfNotify());
    case Slot::adspec:
      break;
  }
  return visit(Bytes());
}

}  // namespace hydrant::rsvp

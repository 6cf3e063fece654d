// Maps each ObjectType to the C++ type that holds its value, for code that handles any object.
#pragma once

#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/hose_layouts.hpp"

namespace hydrant::rsvp {

// Calls `visit` with a default value of the C++ type that holds an object of `object_type`, and
// returns the result.
auto with_value_type(ObjectType object_type, auto visit) {
  switch (object_type) {
    case ObjectType::session:
      return visit(Session());
    case ObjectType::hop:
      return visit(RsvpHop());
    case ObjectType::integrity:
      return visit(Integrity());
    case ObjectType::time_values:
      return visit(TimeValues());
    case ObjectType::error:
      return visit(ErrorSpec());
    case ObjectType::style:
      return visit(Style());
    case ObjectType::flowspec:
    case ObjectType::tspec:
      return visit(Traffic());
    case ObjectType::filter:
    case ObjectType::sender_template:
      return visit(SenderObject());
    case ObjectType::confirm:
    case ObjectType::leaf:
    case ObjectType::notify_request:
      return visit(IpAddress());
    case ObjectType::label:
    case ObjectType::recovery_label:
    case ObjectType::upstream_label:
    case ObjectType::leaf_label:
      return visit(LabelObject());
    case ObjectType::label_request:
      return visit(LabelRequest());
    case ObjectType::label_set:
      return visit(std::vector<Label>());
    case ObjectType::explicit_route:
    case ObjectType::record_route:
    case ObjectType::secondary_explicit_route:
    case ObjectType::secondary_record_route:
      return visit(RouteToRead());
    case ObjectType::hello:
      return visit(Hello());
    case ObjectType::message_id:
      return visit(MessageId());
    case ObjectType::ack:
      return visit(Acknowledgement());
    case ObjectType::id_list:
      return visit(IdList());
    case ObjectType::challenge:
      return visit(Challenge());
    case ObjectType::restart_capability:
      return visit(RestartCapability());
    case ObjectType::capability:
      return visit(Capability());
    case ObjectType::lsp_attributes:
      return visit(LspAttributes());
    case ObjectType::session_attribute:
      return visit(SessionAttribute());
    case ObjectType::exact_rate:
      return visit(Bandwidth());
    case ObjectType::piece:
      return visit(ResvPiece());
    case ObjectType::generation:
      return visit(Generation());
    case ObjectType::role:
      return visit(SiteRole());
    case ObjectType::merged_senders:
      return visit(std::vector<MergedSender>());
    case ObjectType::leaf_state:
      return visit(LeafState());
    case ObjectType::ends:
      return visit(LspEnds());
    case ObjectType::addresses:
      return visit(Addresses());
    case ObjectType::fence:
      return visit(Fence());
    case ObjectType::vpn_request:
      return visit(VpnRequest());
    case ObjectType::vpn_ack:
      return visit(VpnAck());
    case ObjectType::vpn_nack:
      return visit(VpnNack());
    case ObjectType::rerouting_ack:
      return visit(ReroutingAck());
    case ObjectType::hose_resizing:
      return visit(HoseResizing());
    case ObjectType::net_inf_notify:
      return visit(NetInfNotify());
    case ObjectType::adspec:
      break;
  }
  return visit(Bytes());
}

}  // namespace hydrant::rsvp

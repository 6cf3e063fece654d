#include "controller/model/ce_datagram.hpp"
#include "controller/model/hose_request.hpp"
#include "controller/model/protobuf/convert.hpp"
#include "schema/agent.pb.h"

namespace hydrant::v1 {

void write(const CeDatagram& ce_datagram, Letter& message) {
  message.set_pe(ce_datagram.pe);
  message.set_vpn_id(ce_datagram.vpn.value());
  message.set_hose(ce_datagram.hose.value());
  message.set_address(ce_datagram.address);
  message.set_proven(ce_datagram.is_proven);
  message.set_datagram(ce_datagram.datagram.data(), ce_datagram.datagram.size());
}

CeDatagram read(const Letter& message) {
  return {.pe = message.pe(),
          .vpn = VpnId(message.vpn_id()),
          .hose = HoseId(message.hose()),
          .address = message.address(),
          .is_proven = message.proven(),
          .datagram = {message.datagram().begin(), message.datagram().end()}};
}

void write(const HoseRequest& hose_request, Petition& message) {
  message.set_kind(static_cast<Petition::Kind>(hose_request.kind));
  message.set_pe(hose_request.pe);
  message.set_vpn_id(hose_request.vpn.value());
  message.set_hose(hose_request.hose.value());
  message.set_send_kbps(hose_request.sizes.send.kbps());
  message.set_receive_kbps(hose_request.sizes.receive.kbps());
}

HoseRequest read(const Petition& message) {
  if (!Petition::Kind_IsValid(message.kind())) throw BadMessage("a petition is of no known kind");
  return {
      static_cast<HoseRequest::Kind>(message.kind()),
      message.pe(),
      VpnId(message.vpn_id()),
      HoseId(message.hose()),
      {Bandwidth::from_kbps(message.send_kbps()), Bandwidth::from_kbps(message.receive_kbps())}};
}

}  // namespace hydrant::v1

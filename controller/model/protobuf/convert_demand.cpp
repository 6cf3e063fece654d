#include "controller/model/letter.hpp"
#include "controller/model/petition.hpp"
#include "controller/model/protobuf/convert.hpp"
#include "schema/agent.pb.h"

namespace hydrant::v1 {

void write(const demand::Letter& letter, Letter& message) {
  message.set_pe(letter.pe);
  message.set_vpn_id(letter.vpn.value());
  message.set_hose(letter.hose.value());
  message.set_address(letter.address);
  message.set_proven(letter.is_proven);
  message.set_datagram(letter.datagram.data(), letter.datagram.size());
}

demand::Letter read(const Letter& message) {
  return {.pe = message.pe(),
          .vpn = VpnId(message.vpn_id()),
          .hose = HoseId(message.hose()),
          .address = message.address(),
          .is_proven = message.proven(),
          .datagram = {message.datagram().begin(), message.datagram().end()}};
}

void write(const demand::Petition& petition, Petition& message) {
  message.set_kind(static_cast<Petition::Kind>(petition.kind));
  message.set_pe(petition.pe);
  message.set_vpn_id(petition.vpn.value());
  message.set_hose(petition.hose.value());
  message.set_send_kbps(petition.sizes.send.kbps());
  message.set_receive_kbps(petition.sizes.receive.kbps());
}

demand::Petition read(const Petition& message) {
  if (!Petition::Kind_IsValid(message.kind())) throw BadMessage("a petition is of no known kind");
  return {
      static_cast<demand::Petition::Kind>(message.kind()),
      message.pe(),
      VpnId(message.vpn_id()),
      HoseId(message.hose()),
      {Bandwidth::from_kbps(message.send_kbps()), Bandwidth::from_kbps(message.receive_kbps())}};
}

}  // namespace hydrant::v1

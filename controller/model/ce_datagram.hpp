// A CE's datagram on its way between a PE and the controller. The PE and the agent cannot forge
// such a datagram, because they do not know the site's key, with which it is signed.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "controller/model/ids.hpp"

namespace hydrant {

struct CeDatagram {
  // The PE's name. The agent fills it in when it passes a datagram to the controller.
  std::string pe;
  VpnId vpn;
  HoseId hose;          // the hose of the CE that sends or receives the datagram
  std::string address;  // that CE's address, as text that only the PE interprets
  // The controller sets this in its answer to a new request that was signed with the site's key.
  // The PE then knows that `address` belongs to the site's CE.
  bool is_proven = false;
  std::vector<std::uint8_t> datagram;

  friend bool operator==(const CeDatagram&, const CeDatagram&) = default;
};

}  // namespace hydrant

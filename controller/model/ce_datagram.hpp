// A CE's datagram on its way between a PE and the controller. The PE and the agent cannot forge
// one, as they have no site's key.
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
  HoseId hose;          // the hose of the CE that sent it, or is to receive it
  std::string address;  // that CE's address, as text that only the PE interprets
  // Set by the controller when a request from this address was signed with the site's key.
  bool is_proven = false;
  std::vector<std::uint8_t> datagram;

  friend bool operator==(const CeDatagram&, const CeDatagram&) = default;
};

}  // namespace hydrant

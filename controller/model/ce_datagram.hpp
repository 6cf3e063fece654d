// A CE's datagram on its way between a PE and the controller. The PE and the agent cannot forge
// one, as they have no site's key.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "controller/model/ids.hpp"

namespace hydrant {

struct CeDatagram {
  std::string pe;  // the node's name, which the agent adds on the way up
  VpnId vpn;
  HoseId hose;          // of the CE that sent it, or is to get it
  std::string address;  // where that CE is, in the PE's own terms
  // On the way down: the address has just shown that it holds the site's key.
  bool is_proven = false;
  std::vector<std::uint8_t> datagram;

  friend bool operator==(const CeDatagram&, const CeDatagram&) = default;
};

}  // namespace hydrant

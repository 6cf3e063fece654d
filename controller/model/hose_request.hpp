// A request to join a VPN, resize a hose or quit, which a CE has sent to its PE in RSVP (see
// figures 2 and 3 of the Wang draft).
#pragma once

#include <string>

#include "controller/model/ids.hpp"
#include "controller/model/rates.hpp"

namespace hydrant {

struct HoseRequest {
  enum class Kind { join, resize, quit };

  Kind kind = Kind::resize;
  std::string pe;  // the PE's name
  VpnId vpn;
  HoseId hose;
  Rates sizes;
};

}  // namespace hydrant

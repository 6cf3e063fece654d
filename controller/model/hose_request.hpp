// What a CE that speaks RSVP has asked of its PE, by one of Wang's procedures.
#pragma once

#include <string>

#include "controller/model/ids.hpp"
#include "controller/model/rates.hpp"

namespace hydrant {

struct HoseRequest {
  enum class Kind { join, resize, quit };

  Kind kind = Kind::resize;
  std::string pe;  // the node's name
  VpnId vpn;
  HoseId hose;
  Rates sizes;
};

}  // namespace hydrant

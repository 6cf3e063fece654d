// A pair of rates at one site, such as the traffic that was measured there.
#pragma once

#include "controller/model/bandwidth.hpp"

namespace hydrant {

struct Rates {
  Bandwidth send;
  Bandwidth receive;

  friend bool operator==(const Rates&, const Rates&) = default;
};

}  // namespace hydrant

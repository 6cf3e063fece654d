// A site's send and receive rates, such as its measured traffic or the sizes of its hoses.
#pragma once

#include "controller/model/bandwidth.hpp"

namespace hydrant {

struct Rates {
  Bandwidth send;
  Bandwidth receive;

  friend bool operator==(const Rates&, const Rates&) = default;
};

}  // namespace hydrant

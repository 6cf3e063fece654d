// What the controller says when it will not make a change.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/model/record.hpp"

namespace hydrant {

struct Denial {
  // A VPN that the planner found no room for.
  struct Refused {
    TopologyPtr topology;
    Vpn vpn;
    Refusal refusal;
  };

  // Implicit, so that `fail` and `pass_on` serve for an Answer too.
  Denial(Error cause) : error(std::move(cause)) {}

  Error error;
  std::optional<Refused> refused;
  std::vector<std::string> vpns;  // those that stand in the way
};

template <typename T = void>
using Answer = tl::expected<T, Denial>;

template <typename T>
[[nodiscard]] tl::unexpected<Denial> pass_on(const Answer<T>& denied) {
  return tl::unexpected(denied.error());
}

}  // namespace hydrant

// What the controller says when it will not make a change.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

struct Rejection {
  // A VPN that the planner found no room for.
  struct Refused {
    TopologyPtr topology;
    Vpn vpn;
    Refusal refusal;
  };

  // Implicit, so that `fail` and `pass_on` serve for an Answer too.
  Rejection(Error cause) : error(std::move(cause)) {}

  Error error;
  std::optional<Refused> refused;
  std::vector<std::string> vpns;  // those that stand in the way
};

template <typename T = void>
using ChangeResult = tl::expected<T, Rejection>;

template <typename T>
[[nodiscard]] tl::unexpected<Rejection> pass_on(const ChangeResult<T>& rejected) {
  return tl::unexpected(rejected.error());
}

}  // namespace hydrant

// The result of a change: its value, or the reason why the controller rejected it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

// An error, with the details that the API adds to its answer.
struct Rejection {
  // A VPN that the planner found no room for.
  struct Refused {
    TopologyPtr topology;
    Vpn vpn;
    Refusal refusal;
  };

  // The constructor is implicit so that `fail` and `pass_on` also work for a ChangeResult.
  Rejection(Error cause) : error(std::move(cause)) {}

  Error error;
  std::optional<Refused> refused;
  std::vector<std::string> vpns;  // the names of the VPNs that prevent the change
};

template <typename T = void>
using ChangeResult = tl::expected<T, Rejection>;

// Forwards a rejection to a caller with a different result type.
template <typename T>
[[nodiscard]] tl::unexpected<Rejection> pass_on(const ChangeResult<T>& rejected) {
  return tl::unexpected(rejected.error());
}

}  // namespace hydrant

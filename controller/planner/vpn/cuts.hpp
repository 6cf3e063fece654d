// Proves that no plan fits, by finding a *cut*: a set of links that some traffic must cross, and
// that has too little capacity for it.
#pragma once

#include <optional>
#include <string>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

struct Cut {
  std::string reason;
  // The cut's free capacity divided by the capacity that the VPN needs across it. No larger share
  // of the VPN can fit.
  double share = 1;
};

// Of the cuts that it finds, returns the one with the smallest `share`. It checks the widest routes
// from the largest senders, the links around each PE, and the minimum cuts near the worst shortages
// of `closest`, which is a plan that does not fit.
std::optional<Cut> find_cut(const PlanRequest& request, const Plan& closest);

}  // namespace hydrant::planning

// Proofs that no plan fits: a set of links that some traffic must cross, and that is too narrow.
#pragma once

#include <optional>
#include <string>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

struct Cut {
  std::string reason;
  double share = 1;  // no larger share of the request can fit
};

// The narrowest of the cuts that it tries: around each PE, between the largest senders and their
// partners, and where `closest`, a plan that does not fit, lacks the most room.
std::optional<Cut> find_cut(const PlanRequest& request, const Plan& closest);

}  // namespace hydrant::planning

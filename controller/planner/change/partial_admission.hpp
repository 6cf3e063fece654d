// Chooses which sites to serve when the whole VPN cannot be served.
#pragma once

#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

struct PartialAdmission {
  Layout served;  // fits the free capacity, if the old routes are ignored
  std::vector<CutOff> cut_off;
};

// Serves as many sites as it can. A site that `current` serves is never cut off to make room for
// one that `current` does not serve.
PartialAdmission admit_partially(const PlanRequest& request, const Layout& current);

}  // namespace hydrant::planning

// Chooses the sites to serve when not all of a VPN can be.
#pragma once

#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

struct PartialAdmission {
  Layout served;  // fits by itself
  std::vector<CutOff> cut_off;
};

// A site that `current` serves is never cut off to make room for one that it does not.
PartialAdmission admit_partially(const PlanRequest& request, const Layout& current);

}  // namespace hydrant::planning

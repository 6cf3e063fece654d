// Finds the sites that could not be served however much capacity were free: those that are out of
// reach, or too far for the bound on delay.
#pragma once

#include <string>
#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

struct UnservableSite {
  SiteId site;
  Obstacle obstacle;
  std::string reason;
};

// Returns a small set of sites to leave out. Among the remaining sites, every pair that talks has a
// route that meets the constraints.
std::vector<UnservableSite> find_unservable_sites(const PlanRequest& request);

}  // namespace hydrant::planning

// The sites that no amount of free capacity would serve.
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

// Few sites without which every talking pair has a route that meets the constraints.
std::vector<UnservableSite> find_unservable_sites(const PlanRequest& request);

}  // namespace hydrant::planning

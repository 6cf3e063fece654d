// The sites that no amount of free capacity would serve.
#pragma once

#include <string>
#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

struct Stranded {
  SiteId site;
  Obstacle obstacle;
  std::string reason;
};

// Few sites without which every talking pair has a route that meets the constraints.
std::vector<Stranded> find_stranded(const Request& request);

}  // namespace hydrant::planning

// The choice of what the planner minimises.
#pragma once

namespace hydrant {

enum class Objective {
  balance,  // a link costs more the fuller it is, which keeps room for later VPNs
  cost,     // the cheapest plan that fits
};

}  // namespace hydrant

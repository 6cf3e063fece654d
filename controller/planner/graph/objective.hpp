// What the planner minimises.
#pragma once

namespace hydrant {

enum class Objective {
  balance,  // links grow dearer as they fill, which keeps room for later VPNs
  cost,     // the cheapest plan that fits
};

}  // namespace hydrant

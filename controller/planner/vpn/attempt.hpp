// The search for a whole plan, in any model.
#pragma once

#include <optional>

#include "controller/planner/vpn/cuts.hpp"
#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

struct Attempt {
  // The best plan that fits, or else the closest. None if the constraints cannot be met.
  std::optional<Plan> plan;
  bool fits = false;
  std::optional<Cut> cut;  // if it was proved that nothing fits
};

Attempt plan_from_scratch(const PlanRequest& request);

// Keeps the routes of an earlier layout wherever they still work and fit.
Attempt plan_incrementally(const PlanRequest& request, const Layout& earlier);

}  // namespace hydrant::planning

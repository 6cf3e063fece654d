// The search for a whole plan, in any of the four models.
//
// First each tree is routed as if it had the network to itself. If the result does not fit, the
// search looks for a cut which proves that no plan can fit. If it finds none, the trees are
// rerouted to fit together. vpn_graph.hpp does that for the `vpn-specific` model, and packing.hpp
// for the models whose trees share no reservations.
#pragma once

#include <optional>

#include "controller/planner/vpn/cuts.hpp"
#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

// What a search for a plan has found.
struct Attempt {
  // The best plan that fits, or else the one that came closest. It is empty if no routes were found
  // that meet the constraints.
  std::optional<Plan> plan;
  bool fits = false;
  std::optional<Cut> cut;  // the proof that nothing fits, if one was found
};

// Plans the VPN as if it were new, and ignores any routes that it already has.
Attempt plan_from_scratch(const PlanRequest& request);

// Keeps the routes of an earlier layout wherever they still work and fit. It finds nothing if that
// layout has another model, or no trees.
Attempt plan_incrementally(const PlanRequest& request, const Layout& earlier);

}  // namespace hydrant::planning

// Plans and refusals as the JSON that the command line prints and the REST API returns.
#pragma once

#include <span>

#include <nlohmann/json_fwd.hpp>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"
#include "controller/planner/planner.hpp"

namespace hydrant {

// Returns {"link", "from", "to"}, to which the caller adds its own fields.
nlohmann::ordered_json arc_json(const Topology& topology, ArcId arc);

// Returns one entry of a plan's "reservations" list.
nlohmann::ordered_json reservation_json(const Topology& topology, const Reservation& reservation);

// Returns {"name", "admitted": true, "model", "cost", "optimal", "reservations"}, and "routes" if
// `with_routes` is set. A bundle has a reservation for each "component" that is used, and a route
// across a bundle lists "components" beside its "links".
nlohmann::ordered_json plan_json(const Topology& topology, const Vpn& vpn, const Plan& plan,
                                 bool with_routes);

// Returns one entry of a plan's "routes" list.
nlohmann::ordered_json route_json(const Topology& topology, const Site& from, const Site& to,
                                  std::span<const LaneId> route);

std::string_view name_of(Obstacle obstacle);

// Returns {"name", "admitted": false, "reason", "obstacle", "proved"}, with "bottlenecks", "sites"
// and "fitting_share" where they apply.
nlohmann::ordered_json refusal_json(const Topology& topology, const Vpn& vpn,
                                    const Refusal& refusal);

// Adds two fields to the JSON of a plan or a refusal: "compare", the cost of each model, and
// "compare_unfit", the models for which there is no room.
void add_comparison(nlohmann::ordered_json& answer, const Comparison& comparison);

}  // namespace hydrant

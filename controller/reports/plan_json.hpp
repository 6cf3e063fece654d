// Plans and refusals as the JSON that the command line prints and the REST API returns.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// {"name", "admitted": true, "model", "cost", "optimal", "reservations"}, and "routes" if asked.
nlohmann::ordered_json plan_json(const Topology& topology, const Vpn& vpn, const Plan& plan,
                                 bool with_routes);

// {"name", "admitted": false, "reason", "obstacle", "proved"}, and where they apply "bottlenecks",
// "sites" and "fitting_share".
nlohmann::ordered_json refusal_json(const Topology& topology, const Vpn& vpn,
                                    const Refusal& refusal);

}  // namespace hydrant

// All that `hydrant plan` prints about one VPN, as text or as JSON.
#pragma once

#include <functional>
#include <string_view>

#include "controller/reports/batch_planner.hpp"

namespace hydrant {

// Receives a report piece by piece.
using TextSink = std::function<void(std::string_view)>;

// Writes the plan or the refusal, then the routes if `with_routes` is set, then any comparison of
// the models.
void write_plan_text(const Topology& topology, const PlanResult& result, bool with_routes,
                     const TextSink& write);

// Writes the same report as `write_plan_text`, but as one JSON object with no newline after it.
// There may be millions of routes, so they are written one by one and are never all in memory.
void write_plan_json(const Topology& topology, const PlanResult& result, bool with_routes,
                     const TextSink& write);

}  // namespace hydrant

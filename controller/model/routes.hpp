// Lists the route of each pair of sites. A plan stores only trees, which are much smaller.
#pragma once

#include <functional>
#include <span>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

using RouteVisitor = std::function<void(SiteId from, SiteId to, std::span<const LaneId> route)>;

// Visits the route of each pair that talks, tree by tree and sender by sender.
void for_each_route(const Topology& topology, const Vpn& vpn, std::span<const Tree> trees,
                    const RouteVisitor& visit);

}  // namespace hydrant

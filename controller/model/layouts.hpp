// Parts of a layout and layouts joined, on the routes that they already have. Nothing is planned.
#pragma once

#include <functional>
#include <span>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"

namespace hydrant {

using SiteFilter = std::function<bool(const Site&)>;

Layout with_only_sites(const Topology& topology, const Layout& layout, const SiteFilter& is_kept);

// Every site stays, and only some send. The result is for booking, and not for the planner.
Layout with_only_senders(const Topology& topology, const Layout& layout, const SiteFilter& sends);

// Adds the sites and the trees of a layout that shares neither a site nor a lane with `whole`.
void join(Layout& whole, const Layout& part);

// The delay of the slowest route.
double longest_delay_ms(const Topology& topology, const Layout& layout);

}  // namespace hydrant

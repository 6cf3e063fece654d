// Splits, joins and measures layouts. These functions work only with the existing routes.
#pragma once

#include <functional>
#include <span>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"

namespace hydrant {

using SiteFilter = std::function<bool(const Site&)>;

// Removes the sites that `is_kept` rejects, and the lanes that only those sites used.
Layout with_only_sites(const Topology& topology, const Layout& layout, const SiteFilter& is_kept);

// Keeps every site, but only the routes from the sites that `sends` picks. Some pairs that talk
// then have no route, so the result can be booked but must not be given to the planner.
Layout with_only_senders(const Topology& topology, const Layout& layout, const SiteFilter& sends);

// Adds the sites and the trees of a layout that shares neither a site nor a lane with `whole`.
void join(Layout& whole, const Layout& part);

// Returns the delay of the slowest route.
double longest_delay_ms(const Topology& topology, const Layout& layout);

}  // namespace hydrant

// Lists the sharing groups on a lane, to explain to an operator why a VPN reserves what it does.
#pragma once

#include <set>
#include <vector>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"

namespace hydrant {

// The sites at the ends of the sub-LSPs that share one reservation.
struct SharingGroup {
  std::set<SiteId> senders;
  std::set<SiteId> receivers;
};

// Returns the groups that cross the lane, sorted by the SiteId of their sender and then of their
// receiver. Only the first `most` groups are returned.
std::vector<SharingGroup> groups_on(const Topology& topology, const Layout& layout, LaneId lane,
                                    std::size_t most);

}  // namespace hydrant

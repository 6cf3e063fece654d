// Where a plan does not fit, and who is on those lanes.
#pragma once

#include <string>
#include <vector>

#include "controller/model/capacity.hpp"

namespace hydrant::planning {

struct Shortage {
  LaneId lane;
  Bandwidth needed;
  Bandwidth free;

  [[nodiscard]] double share_that_fits() const {
    return static_cast<double>(free.kbps()) / static_cast<double>(needed.kbps());
  }
};

// The worst is first.
std::vector<Shortage> shortages_of(const Reservations& wanted, const FreeCapacity& free);

// "link par-lon has 120 Mbit/s free toward London; acme needs 300"
std::string describe(const Topology& topology, const Vpn& vpn, const Shortage& shortage);

// A site's part in what a lane carries, added up over the trees that cross it.
struct Stake {
  Bandwidth send;
  Bandwidth receive;
  Bandwidth relief;  // how much less those trees would hold there without the site
};

// By site.
std::vector<Stake> stakes_in(const Topology& topology, const Vpn& vpn, const Plan& plan,
                             LaneId lane);

// The sites, beginning with those whose absence would do most to end the shortages. Spokes have no
// use for a VPN without a hub, so a last hub comes last.
std::vector<SiteId> most_in_the_way(const Topology& topology, const Vpn& vpn, const Plan& plan,
                                    std::span<const Shortage> shortages);

}  // namespace hydrant::planning

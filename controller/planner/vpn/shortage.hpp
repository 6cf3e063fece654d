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
struct SiteContribution {
  Bandwidth send;
  Bandwidth receive;
  Bandwidth saved_without;  // how much less those trees would hold there without the site
};

// By site.
std::vector<SiteContribution> contributions_to(const Topology& topology, const Vpn& vpn,
                                               const Plan& plan, LaneId lane);

// The sites, beginning with those whose absence would do most to end the shortages. Spokes have no
// use for a VPN without a hub, so a last hub comes last.
std::vector<SiteId> rank_sites_to_drop(const Topology& topology, const Vpn& vpn, const Plan& plan,
                                       std::span<const Shortage> shortages);

}  // namespace hydrant::planning

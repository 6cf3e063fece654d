// Finds the lanes where a plan does not fit, and the sites that are responsible.
#pragma once

#include <string>
#include <vector>

#include "controller/model/capacity.hpp"

namespace hydrant::planning {

// A lane on which a plan needs more than is free.
struct Shortage {
  LaneId lane;
  Bandwidth needed;
  Bandwidth free;

  [[nodiscard]] double share_that_fits() const {
    return static_cast<double>(free.kbps()) / static_cast<double>(needed.kbps());
  }
};

// Lists the shortages with the worst first: the one where the smallest share of the need fits.
std::vector<Shortage> shortages_of(const Reservations& wanted, const FreeCapacity& free);

// Describes a shortage, as in "link par-lon has 120 Mbit/s free toward London; acme needs 300".
std::string describe(const Topology& topology, const Vpn& vpn, const Shortage& shortage);

// The hoses of one site that cross a lane, added up over the trees that use the lane.
struct SiteContribution {
  Bandwidth send;
  Bandwidth receive;
  // How much less those trees would reserve on the lane without this site.
  Bandwidth saved_without;
};

// Returns each site's contribution to one lane of a plan, indexed by SiteId.
std::vector<SiteContribution> contributions_to(const Topology& topology, const Vpn& vpn,
                                               const Plan& plan, LaneId lane);

// Sorts the sites so that those whose removal would relieve the shortages most come first. If the
// VPN has only one hub, that hub comes last, because spokes cannot talk without it.
std::vector<SiteId> rank_sites_to_drop(const Topology& topology, const Vpn& vpn, const Plan& plan,
                                       std::span<const Shortage> shortages);

}  // namespace hydrant::planning

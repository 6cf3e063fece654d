// Finds a VPN's sites, and the sizes of their hoses: contracted, largest, admitted and carried.
#pragma once

#include "controller/model/vpn_record.hpp"
#include "support/error.hpp"

namespace hydrant {

using HoseSizes = std::map<HoseId, HoseSize>;

// Returns the site that has this hose, or null if there is none.
const Site* site_with(const Vpn& vpn, HoseId hose);
// Returns the site that has this name, or fails with `not_found`.
Result<const Site*> site_named(const Vpn& vpn, std::string_view name);

HoseSize contracted_size(const Site& site);
// Returns the upper end of a dynamic hose's range, or the contracted size of a fixed hose.
HoseSize largest_size(const Site& site);
// Limits a size to the range from the contracted size to the largest.
HoseSize within_range(const Site& site, HoseSize size);
// Returns the size in the VPN's latest order, which routers may not have confirmed yet.
HoseSize admitted_size(const VpnRecord& record, const Site& site);
// Returns the size in the confirmed stage, or zero if that stage does not serve the site.
HoseSize carried_size(const VpnRecord& record, const Site& site);

}  // namespace hydrant

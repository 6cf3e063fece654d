// The sizes of dynamic hoses, and moving them as far as the network has room.
#pragma once

#include <functional>

#include "controller/state/rejection.hpp"
#include "controller/state/transaction.hpp"

namespace hydrant {

using HoseSizes = std::map<HoseId, HoseSize>;

// Null if the VPN has none such.
const Site* site_with(const Vpn& vpn, HoseId hose);
Result<const Site*> site_named(const Vpn& vpn, std::string_view name);

HoseSize contracted_size(const Site& site);
HoseSize largest_size(const Site& site);
HoseSize within_range(const Site& site, HoseSize size);
HoseSize admitted_size(const VpnRecord& record, const Site& site);
// What the routers have confirmed: nothing, for a site that they do not serve.
HoseSize carried_size(const VpnRecord& record, const Site& site);

// Rounded down.
Bandwidth share_of(Bandwidth rate, double share);

// Sets `sizes_at(share)` for the largest share up to 1 that fits, to within a thousandth, and
// returns that share. The VPN is the draft's.
ChangeResult<double> resize_as_far_as_fits(Transaction& transaction, VpnId vpn,
                                           const std::function<HoseSizes(double)>& sizes_at);

}  // namespace hydrant

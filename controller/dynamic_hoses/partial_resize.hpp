// Resizes dynamic hoses as far as the network has room, when the whole request does not fit.
#pragma once

#include <functional>

#include "controller/service/provisioning/hose_sizes.hpp"
#include "controller/state/rejection.hpp"
#include "controller/state/transaction.hpp"

namespace hydrant {

// Returns a fraction of a rate, rounded down.
Bandwidth share_of(Bandwidth rate, double share);

// Finds the largest share from 0 to 1, to within a thousandth, for which `sizes_at(share)` fits.
// Resizes the hoses to those sizes, and returns the share. The transaction must include the VPN.
ChangeResult<double> resize_as_far_as_fits(Transaction& transaction, VpnId vpn,
                                           const std::function<HoseSizes(double)>& sizes_at);

}  // namespace hydrant

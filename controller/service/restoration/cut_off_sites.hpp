#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Serves more of a degraded VPN's sites, if it can. Returns whether it does.
bool try_reconnect_sites(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

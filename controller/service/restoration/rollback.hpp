// What happens when a change cannot be completed: the VPN returns to its confirmed stage. The
// booking always covers that stage (see `booking_for`), so no other VPN can have taken its room.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Starts the way back to the confirmed stage, under new generations. If that stage cannot be used
// as it is, its order is rerouted instead. If an operator's change is undone, `cause` becomes the
// VPN's `reason`. Returns false if there is no room for either. The VPN must have a confirmed
// stage.
[[nodiscard]] bool try_roll_back(Transaction& transaction, VpnRecord record,
                                 const std::string& cause);

}  // namespace hydrant

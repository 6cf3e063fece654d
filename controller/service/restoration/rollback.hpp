// What happens when a change cannot be completed: the VPN returns to its confirmed stage. The
// booking always covers that stage (see `booking_for`), so no other VPN can have taken its room.
// `action_for` in recovery_policy.hpp and `restore_after_link_failure` decide when to roll back.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Starts to return the VPN to its confirmed stage, under new generations. If that stage's routes
// can no longer be used, it plans new routes for that stage's order. Returns false if there is no
// room for either. If the rollback undoes an operator's change, `cause` becomes the VPN's `reason`.
// The VPN must have a confirmed stage.
[[nodiscard]] bool try_roll_back(Transaction& transaction, VpnRecord record,
                                 const std::string& cause);

}  // namespace hydrant

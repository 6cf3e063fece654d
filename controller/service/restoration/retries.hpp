// Stalls and retries: what happens to a VPN when nothing can be done about a fault at once. A stall
// leaves the VPN's routes as they are, and records why it is not making progress.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Counts a fault, and sets the pause before the controller's next try. The pause doubles with each
// fault, from 2 s to 128 s, and starts again at 2 s after ten minutes without a fault.
void back_off(RetryState& retry_state, Instant now);

// Returns whether the VPN has had several recent faults, and its pause is not over.
bool is_backing_off(const RetryState& retry_state, Instant now);

// Stalls the VPN until its agent reports again.
void wait_for_answer(Transaction& transaction, VpnRecord record, const std::string& cause);

// Backs off, and stalls the VPN until the pause is over. The reconciler then calls `retry`.
void retry_later(Transaction& transaction, VpnRecord record, const std::string& cause);

// Plans and signals again a VPN that `retry_later` has stalled. If no plan can be started, the VPN
// is stalled for another pause.
void retry(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

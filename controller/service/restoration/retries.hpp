// Leaves a VPN as it is, and says why. Neither of these takes anything down.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Counts a fault toward the pause before the controller's next try, which doubles from 2 s to
// 128 s. Ten minutes without a fault bring it back to the start.
void back_off(RetryState& retry_state, Instant now);

// Whether the pause has doubled several times, and is not over.
bool is_flapping(const RetryState& retry_state, Instant now);

// Until the agent reports again.
void wait_for_answer(Transaction& transaction, VpnRecord record, const std::string& cause);

// Until the pause is over. Then it is planned and signalled anew.
void retry_later(Transaction& transaction, VpnRecord record, const std::string& cause);

// Plans and signals anew a VPN that was left to be tried later.
void retry(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

// Responds to a fault that an agent reports. It asks recovery_policy.hpp which action to take, and
// then takes it. The actions are in link_failure.hpp, router_refusal.hpp, silent_pe.hpp,
// reroute.hpp, rollback.hpp and retries.hpp. All of them work on a transaction, and do no I/O.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Handles one fault of the record's current stage. If the chosen action cannot be carried out, the
// VPN is left as it is and retried later.
void on_fault(Transaction& transaction, const VpnRecord& record, const Fault& fault);

// Returns the fault in words, for events and for the VPN's `reason`.
std::string cause_of(const Fault& fault);

}  // namespace hydrant

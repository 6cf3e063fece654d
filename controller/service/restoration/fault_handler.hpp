// Carries out what recovery_policy.hpp says about a fault. It acts on a draft, and does no I/O.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

void on_fault(Transaction& transaction, const VpnRecord& record, const Fault& fault);

// As a VPN's `reason` gives it.
std::string cause_of(const Fault& fault);

}  // namespace hydrant

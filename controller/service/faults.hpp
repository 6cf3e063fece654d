// Carries out what recovery_policy.hpp says about a fault. It acts on a draft, and does no I/O.
#pragma once

#include "controller/service/draft.hpp"

namespace hydrant {

void take_fault(Draft& draft, const VpnRecord& record, const Fault& fault);

// Plans and signals anew a VPN that was left to be tried later.
void retry(Draft& draft, const VpnRecord& record);

}  // namespace hydrant

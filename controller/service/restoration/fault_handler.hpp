// Carries out what recovery_policy.hpp says about a fault. It acts on a draft, and does no I/O.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

void on_fault(Transaction& transaction, const VpnRecord& record, const Fault& fault);

// Whether it waits for a router that has since lost all of its links. No agent will report that.
bool waits_for_isolated_pe(const Network& network, const VpnRecord& record);
void stop_waiting_for_isolated_pe(Transaction& transaction, const VpnRecord& record);

// As a VPN's `reason` gives it.
std::string cause_of(const Fault& fault);

// The fault that an agent reports for a silent PE.
Fault silent_pe_fault(const VpnRecord& record, NodeId pe);

// Plans and signals anew a VPN that was left to be tried later.
void retry(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

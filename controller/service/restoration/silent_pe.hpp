#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

void wait_for_router(Transaction& transaction, VpnRecord record, std::optional<NodeId> router,
                     const std::string& cause);

void cut_off_silent_pe(Transaction& transaction, const VpnRecord& record, NodeId pe,
                       const std::string& cause);

// Whether it waits for a router that has since lost all of its links. No agent will report that.
bool waits_for_isolated_pe(const Network& network, const VpnRecord& record);
void stop_waiting_for_isolated_pe(Transaction& transaction, const VpnRecord& record);

// The fault that an agent reports for a silent PE.
Fault silent_pe_fault(const VpnRecord& record, NodeId pe);

std::vector<StagePtr> leftovers_of(const Network& network, const std::vector<NodeId>& pending,
                                   const std::vector<StagePtr>& stages);

// Whether a pending PE with something booked has lost all of its links. Its neighbours have then
// dropped its LSPs, so their room can be released.
bool has_leftovers_to_release(const Network& network, const VpnRecord& record);
void release_leftovers(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

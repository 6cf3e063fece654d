// What happens when a PE or another router does not answer. Silence is not a refusal: the router
// may still be forwarding, so the controller waits for it and tears nothing down. A silent PE's
// sites are cut off only if link failures have also separated the PE from the rest of the VPN. The
// PE then stays pending until it answers.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Stalls the VPN until the agent reports again. As an exception, queued steps start at once if
// their goal has no site on the silent router. `router` is empty if the fault names a router that
// is not in the topology.
void wait_for_router(Transaction& transaction, VpnRecord record, std::optional<NodeId> router,
                     const std::string& cause);

// Reroutes the VPN without the sites on this PE. If that is not possible, it waits for the PE.
void cut_off_silent_pe(Transaction& transaction, const VpnRecord& record, NodeId pe,
                       const std::string& cause);

// Returns whether the VPN is waiting for one of its PEs, and that PE has since lost all of its
// links. The agent sends no new report in that case, so the reconciler has to check.
bool waits_for_isolated_pe(const Network& network, const VpnRecord& record);
// If `waits_for_isolated_pe` holds, handles the PE's silence as a new fault, so that the recovery
// policy can cut the PE's sites off.
void stop_waiting_for_isolated_pe(Transaction& transaction, const VpnRecord& record);

// Returns the fault that an agent would report for a PE that does not answer.
Fault silent_pe_fault(const VpnRecord& record, NodeId pe);

// Returns the parts of these stages that the pending PEs may still send on. PEs that have lost all
// of their links are left out. `pending` must be sorted by ID.
std::vector<StagePtr> leftovers_of(const Network& network, const std::vector<NodeId>& pending,
                                   const std::vector<StagePtr>& stages);

// Returns whether a pending PE has lost all of its links while its old routes (its leftovers) are
// still booked. The PE's neighbours have then dropped its LSPs, so the bandwidth can be released.
bool has_leftovers_to_release(const Network& network, const VpnRecord& record);
void release_leftovers(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

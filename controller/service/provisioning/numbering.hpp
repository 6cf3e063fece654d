// Gives out the numbers of a new order: its revision, its sites' revisions and its hose IDs.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Returns a new revision, and notes it in the record. ETags and site keys are derived from
// revisions, so no revision may be given out twice. A revision is never lower than the time
// in milliseconds, which keeps it new even after an older backup is restored or a VPN ID is
// used again.
std::uint64_t next_revision(const Transaction& transaction, VpnRecord& record);

// Records in `order` the revision at which each site joined. A site that joins, and every site of a
// VPN that changes its customer, thereby gets a new key. For each such site, the time of the last
// usage sample is cleared in `record`.
void mark_new_sites(const Order& old, Order& order, VpnRecord& record);

// Sets the hose IDs in `vpn`. A site keeps its ID if its name and PE are unchanged. Any other site
// gets the lowest ID that is unused in the confirmed stage, the installed stages and the steps,
// because routers may still hold those IDs for other sites.
void number_hoses(const VpnRecord& record, Vpn& vpn);

}  // namespace hydrant

// What each kind of request does to an existing VPN's record; admission.hpp creates a new one.
// These functions work on a transaction, and do no I/O.
#pragma once

#include "controller/service/provisioning/admission.hpp"
#include "controller/state/rejection.hpp"
#include "controller/state/transaction.hpp"

namespace hydrant {

// Gives the VPN a new order. A site keeps its hose ID while it keeps its name and PE, and a dynamic
// hose keeps its size as far as its new range allows. Repeating the present order changes nothing,
// except that a failed VPN is tried again.
ChangeResult<> revise(Transaction& transaction, const VpnRecord& record, Vpn vpn);

// Sets the sizes of dynamic hoses, each limited to its range. This is not an operator's order, so
// the VPN keeps its version and its `reason`.
ChangeResult<> resize_dynamic(Transaction& transaction, const VpnRecord& record,
                              const std::map<HoseId, HoseSize>& sizes);

// Gives a site a new key, which makes the old one invalid. Nothing is signalled.
void replace_site_key(Transaction& transaction, VpnRecord record, const Site& site);

// Moves the VPN if the planner finds better routes for it. Returns whether the VPN moves.
bool reoptimize(Transaction& transaction, const VpnRecord& record);

// Starts to delete the VPN. The record and its booking stay until routers confirm the teardown.
void start_teardown(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

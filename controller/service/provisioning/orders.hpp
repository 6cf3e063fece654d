// What an operator's orders do to a VPN. Each acts on a draft, and does no I/O.
#pragma once

#include "controller/service/provisioning/admission.hpp"
#include "controller/state/rejection.hpp"
#include "controller/state/transaction.hpp"

namespace hydrant {

// Makes the VPN what `vpn` says. A site keeps its hose number while it keeps its name and PE, and a
// dynamic hose keeps its size as far as its new range allows. To ask for what there is changes
// nothing, except that a failed VPN is tried again.
ChangeResult<> revise(Transaction& transaction, const VpnRecord& record, Vpn vpn);

// Sets the size in force of dynamic hoses, each held within its range. This is not an operator's
// order, so the VPN keeps its version and its `reason`.
ChangeResult<> resize_dynamic(Transaction& transaction, const VpnRecord& record,
                              const std::map<HoseId, HoseSize>& sizes);

// Gives a site a new key, and so ends its old one. Nothing is signalled.
void replace_site_key(Transaction& transaction, VpnRecord record, const Site& site);

// Moves the VPN if that saves anything. Returns whether it does.
bool reoptimize(Transaction& transaction, const VpnRecord& record);

// The record stays, still booked, until the network has confirmed the teardown.
void start_teardown(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant

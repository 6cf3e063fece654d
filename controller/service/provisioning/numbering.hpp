#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

std::uint64_t next_revision(const Transaction& transaction, VpnRecord& record);

void mark_new_sites(const Order& old, Order& order, VpnRecord& record);

void number_hoses(const VpnRecord& record, Vpn& vpn);

}  // namespace hydrant

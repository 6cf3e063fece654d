// The capacity that one VPN may plan on, and the rules that may be relaxed if that is not enough.
#pragma once

#include <span>

#include "controller/state/transaction.hpp"

namespace hydrant {

// A plan normally meets the VPN's delay bound, and avoids drained lanes and suspect lanes, which
// are those that recent faults have blamed. A Relaxation lifts some of these rules, so that the VPN
// need not lose a site or have a change refused.
struct Relaxation {
  bool may_stay_on_suspects = false;  // the VPN may keep the suspect lanes that it has booked
  bool may_use_suspects = false;      // the VPN may use any suspect lane
  // The VPN may use the drained links that it has booked, or had booked before a failure.
  bool may_stay_on_drains = false;
  // A looser delay bound, for a VPN whose routes already exceed the bound in its order.
  std::optional<double> max_delay_ms;
};

// Returns the VPN's suspect lanes, or none if the suspicion has expired.
std::span<const LaneId> suspects_of(const Transaction& transaction, const VpnRecord& record);

// Returns the relaxations to try for this VPN, in order. The first relaxes nothing, and each later
// one lifts one more rule. Rules that do not affect the VPN are left out.
std::vector<Relaxation> relaxations_for(const Transaction& transaction, const VpnRecord& record);

// Returns the capacity that the VPN may plan on: what is free, plus its own booking, less what its
// pending PEs may still reserve. The lanes that the VPN must avoid are closed. For a new VPN, leave
// the record out.
FreeCapacity free_capacity_for(const Transaction& transaction, const VpnRecord& record = {},
                               const Relaxation& relaxation = {});

}  // namespace hydrant

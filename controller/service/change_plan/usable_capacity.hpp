#pragma once

#include <span>

#include "controller/state/transaction.hpp"

namespace hydrant {

// The rules that a plan may bend, so that a VPN need not lose a site or be refused a change.
struct Relaxation {
  bool may_stay_on_suspects = false;  // those that it is on
  bool may_use_suspects = false;
  bool may_stay_on_drains = false;     // those that it is on, or was on before a failure
  std::optional<double> max_delay_ms;  // in place of its own, which its routes have outgrown
};

// The suspect lanes that have not been forgotten yet.
std::span<const LaneId> suspects_of(const Transaction& transaction, const VpnRecord& record);

// Those that would make any difference to this VPN, from the strictest on.
std::vector<Relaxation> relaxations_for(const Transaction& transaction, const VpnRecord& record);

// What a VPN may plan on. A new one has an empty record.
FreeCapacity free_for(const Transaction& transaction, const VpnRecord& record = {},
                      const Relaxation& relaxation = {});

}  // namespace hydrant

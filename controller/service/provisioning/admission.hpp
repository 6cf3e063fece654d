// Admission control: decides whether a new VPN, or a change to one, fits in the free capacity.
// These functions work on a transaction, and do no I/O.
#pragma once

#include <functional>

#include "controller/service/change_plan/change_plan.hpp"
#include "controller/state/rejection.hpp"

namespace hydrant {

// Plans a new VPN and, if it fits, books it and creates its record. Otherwise the rejection carries
// the planner's explanation.
ChangeResult<> admit(Transaction& transaction, VpnId id, Vpn vpn);

// Looks for a change plan that takes an existing VPN to `order`, and passes each plan that it
// finds to `try_plan`, until `try_plan` returns true. It tries first to serve every site under the
// strictest rules. It then relaxes the rules, and finally leaves out the sites that are already
// cut off. A VPN that is degraded, stuck on a drained link or past its delay bound can thus still
// be changed.
ChangeResult<> admit_change(Transaction& transaction, const VpnRecord& record,
                            const OrderPtr& order, bool reoptimize,
                            const std::function<bool(ChangePlan)>& try_plan);

}  // namespace hydrant

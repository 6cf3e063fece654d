#pragma once

#include <functional>

#include "controller/service/change_plan/change_plan.hpp"
#include "controller/state/rejection.hpp"

namespace hydrant {

ChangeResult<> admit(Transaction& transaction, VpnId id, Vpn vpn);

ChangeResult<> admit_change(Transaction& transaction, const VpnRecord& record,
                            const OrderPtr& order, bool reoptimize,
                            const std::function<bool(ChangePlan)>& try_plan);

}  // namespace hydrant

// The three ways to add a change plan to a VPN's record. Each step becomes a stage with a new
// generation. Every change of routes, whatever its cause, goes through one of these functions.
#pragma once

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {

// Returns the record with the plan queued behind the step that is being signalled. The plan
// replaces any steps that have not been sent yet.
VpnRecord with_plan_queued(VpnRecord record, ChangePlan change_plan);

// Starts the plan at once, and abandons the step that is being signalled. Returns false, and
// changes nothing, if the plan crosses a failed link or does not fit beside what routers may
// still hold.
[[nodiscard]] bool try_start_now(Transaction& transaction, VpnRecord record,
                                 ChangePlan change_plan);

// Queues the plan, or starts it at once if the VPN is stalled. Even a stalled VPN queues the plan
// if its goal needs the router that the VPN is waiting for, or if it cannot start at once. Returns
// false if the plan does not fit.
[[nodiscard]] bool try_start_or_queue(Transaction& transaction, VpnRecord record,
                                      ChangePlan change_plan);

}  // namespace hydrant

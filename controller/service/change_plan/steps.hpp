#pragma once

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {

// The course follows the step that is being signalled, in place of any that have not been sent.
VpnRecord with_plan_queued(VpnRecord record, ChangePlan change_plan);

// The course starts at once, and the step that is being signalled is given up. Nothing changes if
// the course crosses a dead link, or does not fit beside what routers may still hold.
[[nodiscard]] bool try_start_now(Transaction& transaction, VpnRecord record,
                                 ChangePlan change_plan);

// Queues the course, unless the step before it is held up by something that the course avoids.
[[nodiscard]] bool try_start_or_queue(Transaction& transaction, VpnRecord record,
                                      ChangePlan change_plan);

}  // namespace hydrant

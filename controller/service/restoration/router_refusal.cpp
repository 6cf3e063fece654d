#include "controller/service/restoration/router_refusal.hpp"

#include "controller/service/change_plan/steps.hpp"
#include "controller/service/restoration/reroute.hpp"

namespace hydrant {

bool try_detour(Transaction& transaction, const VpnRecord& record) {
  const Stage& goal = record.last();
  const StageLayout start =
      record.confirmed ? starting_layouts(record) : StageLayout{empty_layout(record.vpn())};
  for (const Relaxation& relaxation : relaxations_for(transaction, record)) {
    auto change_plan =
        make_change_plan(transaction, start, {goal.order, goal.cut_off, relaxation.max_delay_ms},
                         free_capacity_for(transaction, record, relaxation));
    if (!change_plan) continue;
    change_plan->steps.insert(change_plan->steps.begin(), start);
    return try_start_now(transaction, record, std::move(*change_plan));
  }
  return false;
}

bool try_tear_down_as_failed(Transaction& transaction, const VpnRecord& record) {
  const ChangePlan teardown{
      record.last().order, {{empty_layout(record.vpn())}}, {}, StagePurpose::failure};
  return try_start_now(transaction, record, teardown);
}

}  // namespace hydrant

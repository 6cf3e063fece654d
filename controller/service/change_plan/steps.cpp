#include "controller/service/change_plan/steps.hpp"

#include <algorithm>

namespace hydrant {
namespace {

Generation latest_generation(const VpnRecord& record) {
  return record.confirmed || !record.steps.empty() ? record.last().generation : Generation();
}

// Turns the plan's steps into stages, numbered on from `generation`.
void append_steps(VpnRecord& record, Generation generation, ChangePlan change_plan) {
  for (StageLayout& step : change_plan.steps) {
    const bool is_goal = &step == &change_plan.steps.back();
    generation = generation.next();
    record.steps.push_back(std::make_shared<const Stage>(
        Stage{generation, is_goal ? change_plan.purpose : StagePurpose::intermediate,
              change_plan.order, std::move(step.main),
              is_goal ? change_plan.cut_off : std::vector<CutOff>(), std::move(step.islands)}));
  }
}

// Drops all the steps. Routers may hold part of the one that was being signalled, so it joins the
// installed stages and stays booked.
void abandon_steps(VpnRecord& record) {
  if (record.steps.empty()) return;
  const StagePtr step = record.steps.front();
  const auto holds_the_same = [&](const StagePtr& stage) {
    return stage->layout == step->layout && stage->islands == step->islands;
  };
  const bool adds_nothing =
      step->holds_nothing() || std::ranges::any_of(record.installed, holds_the_same);
  if (record.installed.empty() || !adds_nothing) record.installed.push_back(step);
  record.steps.clear();
}

bool crosses_dead_link(const Network& network, const StageLayout& step) {
  const auto crosses = [&](const Layout& layout) {
    return network.find(LaneStatus::down, layout.plan.reservations).has_value();
  };
  return crosses(step.main) || std::ranges::any_of(step.islands, crosses);
}

}  // namespace

VpnRecord with_plan_queued(VpnRecord record, ChangePlan change_plan) {
  const Generation latest = latest_generation(record);
  if (record.steps.size() > 1) record.steps.resize(1);
  append_steps(record, latest, std::move(change_plan));
  return record;
}

bool try_start_now(Transaction& transaction, VpnRecord record, ChangePlan change_plan) {
  const auto is_blocked = [&](const StageLayout& step) {
    return crosses_dead_link(transaction.network(), step);
  };
  if (std::ranges::any_of(change_plan.steps, is_blocked)) return false;

  const Generation latest = latest_generation(record);
  abandon_steps(record);
  append_steps(record, latest, std::move(change_plan));
  record.retry_state.retry_at.reset();
  record.retry_state.awaited_router.reset();
  // A VPN that is known to be broken stays degraded until routers confirm something.
  if (record.stall && !record.stall->breaks_service) record.stall.reset();
  return transaction.try_put(std::move(record));
}

bool try_start_or_queue(Transaction& transaction, VpnRecord record, ChangePlan change_plan) {
  const std::optional<NodeId> awaited_router = record.retry_state.awaited_router;
  const std::vector<Site>& sites = change_plan.steps.back().main.vpn.sites;
  const bool would_wait_too =
      awaited_router && std::ranges::count(sites, *awaited_router, &Site::pe) > 0;
  if (record.stall && !would_wait_too && try_start_now(transaction, record, change_plan)) {
    return true;
  }
  return transaction.try_put(with_plan_queued(std::move(record), std::move(change_plan)));
}

}  // namespace hydrant

#include "controller/service/change_plan/change_plan.hpp"

#include <algorithm>

#include "controller/model/layouts.hpp"

namespace hydrant {
namespace {

Generation latest_generation(const VpnRecord& record) {
  return record.settled || !record.steps.empty() ? record.last().generation : Generation();
}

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

// Routers may hold part of a step that is given up, so it stays booked among the standing stages.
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

bool may_stay_on_drained(const Network& network, const VpnRecord& record, LaneId lane) {
  if (network.status(lane) != LaneStatus::drained) return false;
  const Topology& topology = network.topology();
  const auto is_booked = [&](LaneId each) { return !rate_on(record.booking, each).is_zero(); };
  const LinkId link = link_of(topology.lane(lane).arc);
  if (std::ranges::any_of(lanes_of(topology, link), is_booked)) return true;
  const bool is_leaving_topology = !rate_on(network.withheld(), lane).is_zero();
  return !is_leaving_topology && record.former_drained_links.contains(topology.link(link).name);
}

}  // namespace

Layout empty_layout(const Vpn& vpn) {
  return {.vpn = {.name = vpn.name, .model = vpn.model}};
}

StageLayout layouts_of(const Stage& stage) {
  return {stage.layout, stage.islands};
}

std::vector<StageLayout> combine_steps(std::vector<Layout> main,
                                       const std::vector<std::vector<Layout>>& islands) {
  for (const std::vector<Layout>& island : islands) {
    while (main.size() < island.size()) main.push_back(main.back());
  }
  std::vector<StageLayout> steps;
  for (Layout& layout : main) {
    StageLayout step{std::move(layout)};
    for (const std::vector<Layout>& island : islands) {
      const Layout& part = island[std::min(steps.size(), island.size() - 1)];
      if (!part.vpn.sites.empty()) step.islands.push_back(part);
    }
    steps.push_back(std::move(step));
  }
  return steps;
}

ChangePlan remaining_plan(const VpnRecord& record, std::size_t skipped) {
  const Stage& goal = record.last();
  ChangePlan change_plan{goal.order, {}, goal.cut_off, goal.purpose};
  for (const StagePtr& step : std::span(record.steps).subspan(skipped)) {
    change_plan.steps.push_back(layouts_of(*step));
  }
  if (change_plan.steps.empty()) change_plan.steps.push_back(layouts_of(goal));
  return change_plan;
}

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
  if (record.stall && !would_wait_too && try_start_now(transaction, record, change_plan))
    return true;
  return transaction.try_put(with_plan_queued(std::move(record), std::move(change_plan)));
}

std::span<const LaneId> suspects_of(const Transaction& transaction, const VpnRecord& record) {
  const RetryState& retry_state = record.retry_state;
  const bool are_remembered =
      retry_state.is_leaving_failed_routes || transaction.now() < retry_state.suspects_expire_at;
  return are_remembered ? retry_state.suspects : std::span<const LaneId>();
}

std::vector<Relaxation> relaxations_for(const Transaction& transaction, const VpnRecord& record) {
  std::vector<Relaxation> relaxations{{}};
  Relaxation relaxation;
  if (!suspects_of(transaction, record).empty()) {
    relaxation.may_use_suspects = true;
    relaxations.push_back(relaxation);
  }
  const Network& network = transaction.network();
  const auto may_stay = [&](LaneId lane) { return may_stay_on_drained(network, record, lane); };
  if (std::ranges::any_of(network.closed(), may_stay)) {
    relaxation.may_stay_on_drains = true;
    relaxations.push_back(relaxation);
  }
  relaxation.max_delay_ms = record.excess_delay_ms();
  if (relaxation.max_delay_ms) relaxations.push_back(relaxation);
  return relaxations;
}

FreeCapacity free_for(const Transaction& transaction, const VpnRecord& record,
                      const Relaxation& relaxation) {
  const Network& network = transaction.network();
  FreeCapacity free = transaction.ledger().free_for(network, record.booking);
  free.take(combined_reservations(network.topology(), record.leftovers));
  for (const LaneId lane : network.closed()) {
    if (!relaxation.may_stay_on_drains || !may_stay_on_drained(network, record, lane))
      free.close(lane);
  }
  for (const LaneId lane : record.retry_state.avoided_lanes) free.close(lane);
  if (relaxation.may_use_suspects) return free;
  for (const LaneId lane : suspects_of(transaction, record)) {
    if (!relaxation.may_stay_on_suspects || rate_on(record.booking, lane).is_zero())
      free.close(lane);
  }
  return free;
}

tl::expected<std::vector<Layout>, Refusal> plan_layouts(const Transaction& transaction,
                                                        const Layout& from, const Vpn& wanted,
                                                        const FreeCapacity& free, bool reoptimize) {
  const Planner& planner = transaction.network().planner();
  if (wanted.sites.empty()) return std::vector{empty_layout(wanted)};
  if (!from.vpn.sites.empty()) {
    return planner.replan(from, wanted, free,
                          {.objective = transaction.objective(), .reoptimize = reoptimize});
  }
  return planner.plan(wanted, free, transaction.objective()).map([&](Plan plan) {
    std::vector<Layout> only;
    only.push_back({wanted, std::move(plan)});
    return only;
  });
}

tl::expected<ChangePlan, Refusal> make_change_plan(const Transaction& transaction,
                                                   const StageLayout& from, ChangeGoal goal,
                                                   const FreeCapacity& free) {
  Vpn served = goal.order->in_force();
  if (goal.max_delay_ms) served.constraints.max_delay_ms = goal.max_delay_ms;
  std::set<std::string_view> names;
  for (const CutOff& cut : goal.cut_off) names.insert(cut.site);
  const auto is_cut_off = [&](const Site& site) { return names.contains(site.name); };

  std::vector<std::vector<Layout>> islands;
  for (const Layout& island : from.islands) {
    std::set<HoseId> hoses;
    for (const Site& site : island.vpn.sites) hoses.insert(site.hose);
    Vpn wanted = served;
    std::erase_if(wanted.sites, [&](const Site& site) {
      return !is_cut_off(site) || !hoses.contains(site.hose);
    });
    if (wanted.sites.size() < 2) continue;
    auto steps = plan_layouts(transaction, island, wanted, free);
    if (!steps) return tl::unexpected(std::move(steps.error()));
    islands.push_back(std::move(*steps));
  }

  std::erase_if(served.sites, is_cut_off);
  auto main = plan_layouts(transaction, from.main, served, free, goal.reoptimize);
  if (!main) return tl::unexpected(std::move(main.error()));
  return ChangePlan{std::move(goal.order), combine_steps(std::move(*main), islands),
                    std::move(goal.cut_off)};
}

}  // namespace hydrant

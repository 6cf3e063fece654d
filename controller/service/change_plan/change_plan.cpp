#include "controller/service/change_plan/change_plan.hpp"

#include <algorithm>
#include <span>

#include "controller/model/layouts.hpp"

namespace hydrant {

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

#include "controller/service/change_plan/course.hpp"

#include <algorithm>

#include "controller/model/layouts.hpp"

namespace hydrant {
namespace {

Generation latest_generation(const VpnRecord& record) {
  return record.settled || !record.steps.empty() ? record.last().generation : Generation();
}

void append(VpnRecord& record, Generation generation, Course course) {
  for (Layouts& step : course.steps) {
    const bool is_goal = &step == &course.steps.back();
    generation = generation.next();
    record.steps.push_back(std::make_shared<const Stage>(Stage{
        generation, is_goal ? course.purpose : Purpose::passage, course.order, std::move(step.main),
        is_goal ? course.cut_off : std::vector<CutOff>(), std::move(step.islands)}));
  }
}

// Routers may hold part of a step that is given up, so it stays booked among the standing stages.
void give_up_current_step(VpnRecord& record) {
  if (record.steps.empty()) return;
  const StagePtr step = record.steps.front();
  const auto holds_the_same = [&](const StagePtr& stage) {
    return stage->layout == step->layout && stage->islands == step->islands;
  };
  const bool adds_nothing =
      step->holds_nothing() || std::ranges::any_of(record.standing, holds_the_same);
  if (record.standing.empty() || !adds_nothing) record.standing.push_back(step);
  record.steps.clear();
}

bool crosses_dead_link(const Network& network, const Layouts& step) {
  const auto crosses = [&](const Layout& layout) {
    return network.find(LaneStatus::down, layout.plan.reservations).has_value();
  };
  return crosses(step.main) || std::ranges::any_of(step.islands, crosses);
}

bool may_stay_on(const Network& network, const VpnRecord& record, LaneId lane) {
  if (network.status(lane) != LaneStatus::drained) return false;
  const Topology& topology = network.topology();
  const auto is_booked = [&](LaneId each) { return !rate_on(record.booking, each).is_zero(); };
  const LinkId link = link_of(topology.lane(lane).arc);
  if (std::ranges::any_of(lanes_of(topology, link), is_booked)) return true;
  const bool is_leaving_topology = !rate_on(network.withheld(), lane).is_zero();
  return !is_leaving_topology && record.former_drained_links.contains(topology.link(link).name);
}

}  // namespace

Layout vacant(const Vpn& vpn) {
  return {.vpn = {.name = vpn.name, .model = vpn.model}};
}

Layouts layouts_of(const Stage& stage) {
  return {stage.layout, stage.islands};
}

std::vector<Layouts> side_by_side(std::vector<Layout> main,
                                  const std::vector<std::vector<Layout>>& islands) {
  for (const std::vector<Layout>& island : islands) {
    while (main.size() < island.size()) main.push_back(main.back());
  }
  std::vector<Layouts> steps;
  for (Layout& layout : main) {
    Layouts step{std::move(layout)};
    for (const std::vector<Layout>& island : islands) {
      const Layout& part = island[std::min(steps.size(), island.size() - 1)];
      if (!part.vpn.sites.empty()) step.islands.push_back(part);
    }
    steps.push_back(std::move(step));
  }
  return steps;
}

Course remaining_course(const VpnRecord& record, std::size_t skipped) {
  const Stage& goal = record.last();
  Course course{goal.order, {}, goal.cut_off, goal.purpose};
  for (const StagePtr& step : std::span(record.steps).subspan(skipped)) {
    course.steps.push_back(layouts_of(*step));
  }
  if (course.steps.empty()) course.steps.push_back(layouts_of(goal));
  return course;
}

VpnRecord queued(VpnRecord record, Course course) {
  const Generation latest = latest_generation(record);
  if (record.steps.size() > 1) record.steps.resize(1);
  append(record, latest, std::move(course));
  return record;
}

bool try_divert(Draft& draft, VpnRecord record, Course course) {
  const auto is_blocked = [&](const Layouts& step) {
    return crosses_dead_link(draft.network(), step);
  };
  if (std::ranges::any_of(course.steps, is_blocked)) return false;

  const Generation latest = latest_generation(record);
  give_up_current_step(record);
  append(record, latest, std::move(course));
  record.setbacks.retry_at.reset();
  record.setbacks.awaited.reset();
  // A VPN that is known to be broken stays degraded until routers confirm something.
  if (record.holdup && !record.holdup->breaks_service) record.holdup.reset();
  return draft.try_put(std::move(record));
}

bool try_follow(Draft& draft, VpnRecord record, Course course) {
  const std::optional<NodeId> awaited = record.setbacks.awaited;
  const std::vector<Site>& sites = course.steps.back().main.vpn.sites;
  const bool would_wait_too = awaited && std::ranges::count(sites, *awaited, &Site::pe) > 0;
  if (record.holdup && !would_wait_too && try_divert(draft, record, course)) return true;
  return draft.try_put(queued(std::move(record), std::move(course)));
}

std::span<const LaneId> suspects_of(const Draft& draft, const VpnRecord& record) {
  const Setbacks& setbacks = record.setbacks;
  const bool are_remembered = setbacks.is_moving || draft.now() < setbacks.suspects_until;
  return are_remembered ? setbacks.suspects : std::span<const LaneId>();
}

std::vector<Leeway> leeways_for(const Draft& draft, const VpnRecord& record) {
  std::vector<Leeway> leeways{{}};
  Leeway leeway;
  if (!suspects_of(draft, record).empty()) {
    leeway.may_use_suspects = true;
    leeways.push_back(leeway);
  }
  const Network& network = draft.network();
  const auto may_stay = [&](LaneId lane) { return may_stay_on(network, record, lane); };
  if (std::ranges::any_of(network.closed(), may_stay)) {
    leeway.may_stay_on_drains = true;
    leeways.push_back(leeway);
  }
  leeway.max_delay_ms = record.excess_delay_ms();
  if (leeway.max_delay_ms) leeways.push_back(leeway);
  return leeways;
}

FreeCapacity free_for(const Draft& draft, const VpnRecord& record, const Leeway& leeway) {
  const Network& network = draft.network();
  FreeCapacity free = draft.ledger().free_for(network, record.booking);
  free.take(held_together(network.topology(), record.leftovers));
  for (const LaneId lane : network.closed()) {
    if (!leeway.may_stay_on_drains || !may_stay_on(network, record, lane)) free.close(lane);
  }
  for (const LaneId lane : record.setbacks.avoided) free.close(lane);
  if (leeway.may_use_suspects) return free;
  for (const LaneId lane : suspects_of(draft, record)) {
    if (!leeway.may_stay_on_suspects || rate_on(record.booking, lane).is_zero()) free.close(lane);
  }
  return free;
}

tl::expected<std::vector<Layout>, Refusal> layouts_toward(const Draft& draft, const Layout& from,
                                                          const Vpn& wanted,
                                                          const FreeCapacity& free,
                                                          bool reoptimize) {
  const Planner& planner = draft.network().planner();
  if (wanted.sites.empty()) return std::vector{vacant(wanted)};
  if (!from.vpn.sites.empty()) {
    return planner.replan(from, wanted, free,
                          {.objective = draft.objective(), .reoptimize = reoptimize});
  }
  return planner.plan(wanted, free, draft.objective()).map([&](Plan plan) {
    std::vector<Layout> only;
    only.push_back({wanted, std::move(plan)});
    return only;
  });
}

tl::expected<Course, Refusal> course_toward(const Draft& draft, const Layouts& from, Goal goal,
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
    auto steps = layouts_toward(draft, island, wanted, free);
    if (!steps) return tl::unexpected(std::move(steps.error()));
    islands.push_back(std::move(*steps));
  }

  std::erase_if(served.sites, is_cut_off);
  auto main = layouts_toward(draft, from.main, served, free, goal.reoptimize);
  if (!main) return tl::unexpected(std::move(main.error()));
  return Course{std::move(goal.order), side_by_side(std::move(*main), islands),
                std::move(goal.cut_off)};
}

}  // namespace hydrant

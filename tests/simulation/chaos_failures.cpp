// The failures of a chaos run, and their repairs.
#include "tests/simulation/chaos.hpp"

namespace hydrant::test {
namespace {

// Neighbours declare a router dead after three and a half Hello intervals.
constexpr std::chrono::milliseconds time_to_miss_a_router{31'500};

}  // namespace

void Chaos::fail_or_repair() {
  const bool repairs = one_in(2);
  switch (below(10)) {
    case 0:
      note(repairs ? "the controller starts" : "the controller stops");
      if (repairs) {
        world_.start_controller();
      } else {
        world_.kill_controller();
      }
      return;
    case 1:
      return fail_or_repair_database(repairs);
    case 2:
    case 3:
    case 4:
      return fail_or_repair_agent(repairs);
    case 5:
    case 6:
      return fail_or_restart_router();
    default:
      return fail_or_repair_link(repairs);
  }
}

// Records a failure. The pairs of sites whose routes it may break are no longer required to talk.
// Without ample room, a VPN may have to tear down other routes to replace the failed ones, so then
// none of that VPN's pairs is required to talk.
void Chaos::note_failure(const FailedPart& part, session::Duration noticed_in) {
  failures_.add(part, stored_records(), noticed_in);
  const std::set<SitePair> broken = pairs_on(backbone_, part, stored_records());
  std::erase_if(talking_, [&](const SitePair& pair) {
    const bool is_vpn_hit = std::ranges::count(broken, pair.vpn, &SitePair::vpn) > 0;
    return options_.has_ample_room ? broken.contains(pair) : is_vpn_hit;
  });
}

void Chaos::fail_or_repair_link(bool repairs) {
  lab::Network& routers = world_.lab().network();
  const LinkId id(below(backbone_.links().size()));
  const Link& link = backbone_.link(id);
  const char* outcome = repairs ? "starts" : "stops";
  if (!repairs) note_failure({.link = id});
  if (!link.forward.components.empty() && one_in(2)) {
    note(fmt::format("component 1 of {} {}", link.name, outcome));
    return routers.set_component(id, ComponentId(1), repairs, world_.lab().now());
  }
  note(fmt::format("link {} {}", link.name, outcome));
  routers.set_link(id, repairs, world_.lab().now());
}

void Chaos::fail_or_restart_router() {
  const NodeId node(below(backbone_.nodes().size()));
  if (world_.lab().network().router(node) == nullptr || one_in(2)) return restart(node);
  note(fmt::format("router {} dies", backbone_.node(node).name));
  note_failure({.router = node}, time_to_miss_a_router);
  world_.lab().network().stop(node);
}

void Chaos::restart(NodeId router) {
  note(fmt::format("router {} restarts", backbone_.node(router).name));
  failures_.on_restart(router);
  note_failure({.router = router});
  world_.lab().network().restart(router, world_.lab().now());
  for (std::size_t agent = 0; agent < options_.agents; ++agent) {
    if (world_.lab().is_frozen(agent)) frozen_through_restart_.insert(agent);
  }
}

void Chaos::fail_or_repair_agent(bool repairs) {
  lab::Simulation& lab = world_.lab();
  const std::size_t agent = below(options_.agents);
  if (repairs && lab.is_running(agent) && lab.is_frozen(agent)) return wake(agent);
  if (repairs && cut_off_agents_.erase(agent) > 0) {
    note(fmt::format("agent {} reaches the routers again", agent));
    lab.cut_off_agent(false, agent);
    return lab.cut_off_agent_from(std::nullopt, agent);
  }
  if (repairs) {
    note(fmt::format("agent {} starts", agent));
    return world_.start_agent(agent);
  }

  const Node& router = backbone_.nodes()[below(backbone_.nodes().size())];
  switch (below(4)) {
    case 0:
      note(fmt::format("agent {} stops", agent));
      return world_.kill_agent(agent);
    case 1:
      note(fmt::format("agent {} freezes", agent));
      return world_.freeze_agent(agent);
    case 2:
      note(fmt::format("agent {} is cut off from all routers", agent));
      cut_off_agents_.insert(agent);
      return lab.cut_off_agent(true, agent);
    default:
      note(fmt::format("agent {} is cut off from router {}", agent, router.name));
      cut_off_agents_.insert(agent);
      return lab.cut_off_agent_from(router.router_id, agent);
  }
}

// A router that restarts forgets its fencing token, and then cannot lock a stale agent out. So an
// agent that was frozen through a restart always wakes aware of its freeze. For the same reason,
// time passes after an unaware agent wakes, so that no router restarts before the agent has learnt
// that its stream has ended.
void Chaos::wake(std::size_t agent) {
  const bool is_unaware = frozen_through_restart_.erase(agent) == 0 && !one_in(4);
  note(fmt::format("agent {} wakes{}", agent, is_unaware ? ", unaware that it was frozen" : ""));
  world_.wake_agent(
      agent, is_unaware ? SystemSimulation::Waking::unaware : SystemSimulation::Waking::aware);
  if (is_unaware) world_.run_for(std::chrono::milliseconds(301));
}

void Chaos::fail_or_repair_database(bool repairs) {
  using Health = SimulatedStore::Health;
  Health health = Health::healthy;
  if (!repairs) health = one_in(2) ? Health::unavailable : Health::in_doubt;
  constexpr std::array words{"is well", "goes away", "will lose its answer to the next write"};
  note(fmt::format("the database {}", words.at(static_cast<std::size_t>(health))));
  is_database_healthy_ = repairs;
  world_.store().set_health(health);
}

void Chaos::repair_hydrant() {
  lab::Simulation& lab = world_.lab();
  if (!is_database_healthy_) fail_or_repair_database(true);
  if (!world_.has_controller()) world_.start_controller();
  cut_off_agents_.clear();
  for (std::size_t agent = 0; agent < options_.agents; ++agent) {
    lab.cut_off_agent(false, agent);
    lab.cut_off_agent_from(std::nullopt, agent);
    if (!lab.is_running(agent)) world_.start_agent(agent);
    if (lab.is_frozen(agent)) wake(agent);
  }
}

bool Chaos::is_hydrant_healthy() {
  bool has_agent = false;
  for (std::size_t agent = 0; agent < options_.agents; ++agent) {
    has_agent |= world_.lab().is_running(agent) && !world_.lab().is_frozen(agent) &&
                 !cut_off_agents_.contains(agent);
  }
  return has_agent && is_database_healthy_ && world_.has_controller();
}

}  // namespace hydrant::test

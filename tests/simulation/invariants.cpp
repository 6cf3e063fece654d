#include "tests/simulation/invariants.hpp"

#include "controller/model/routes.hpp"
#include "controller/service/restoration/cut_off_sites.hpp"
#include "controller/state/renumbering.hpp"
#include "controller/vpn_status.hpp"

namespace hydrant::test {
namespace {

using Pair = std::pair<SiteId, SiteId>;

// Translates a lane to the routers' topology. The controller's topology may have fewer links, and
// other IDs.
LaneId wired(SystemSimulation& world, const Topology& topology, LaneId lane) {
  return Renumbering(topology, world.lab().network().topology()).lane(lane).value();
}

Bandwidth held_by_routers(SystemSimulation& world, const Topology& topology, LaneId lane) {
  return world.lab().network().reserved(wired(world, topology, lane));
}

bool is_running(SystemSimulation& world, const Topology& topology, NodeId node) {
  const lab::Network& routers = world.lab().network();
  return routers.router(*routers.topology().find_node(topology.node(node).name)) != nullptr;
}

// Returns the routers that can be reached over links that work, are open, and are not excluded.
std::set<NodeId> reachable_from(SystemSimulation& world, const Network& network, const Vpn& vpn,
                                NodeId start) {
  const Topology& topology = network.topology();
  std::set<NodeId> reached;
  std::vector<NodeId> waiting{start};
  while (!waiting.empty()) {
    const NodeId node = waiting.back();
    waiting.pop_back();
    if (!is_running(world, topology, node) || !reached.insert(node).second) continue;
    for (const ArcId arc : topology.arcs_from(node)) {
      if (std::ranges::count(vpn.constraints.exclude_links, topology.link(arc).name) > 0) continue;
      for (const LaneId lane : topology.lanes_of(arc)) {
        const bool works = world.lab().network().is_up(wired(world, topology, lane));
        if (works && network.status(lane) == LaneStatus::up) waiting.push_back(topology.head(arc));
      }
    }
  }
  return reached;
}

std::string describe_lost_route(const VpnRecord& record, const Site& from, const Site& to) {
  return fmt::format("{} is {}, but hose {} cannot reach hose {}", record.name(),
                     name_of(record.state()), from.hose.value(), to.hose.value());
}

std::string breach_in_events(const CommittedState& committed) {
  std::set<std::string> served;
  for (const Event& event : committed.events) {
    if (event.kind == "vpn.active") served.insert(event.vpn);
    const bool is_given_up = event.kind == "vpn.failed" && served.contains(event.vpn);
    // These events mean that routers held something unexpected, such as a stale agent's changes.
    const bool shows_drift =
        event.kind == "vpn.orphan" || event.kind == "vpn.repaired" || event.kind == "vpn.strayed";
    if (is_given_up || shows_drift) return event.message;
  }
  return "";
}

// The most traffic that these pairs can carry within their hoses. By the max-flow min-cut theorem,
// that is the cheapest way to cover every pair by its sender's hose or its receiver's.
Bandwidth worst_load(const Vpn& vpn, const std::vector<Pair>& pairs) {
  std::optional<Bandwidth> least;
  for (std::uint32_t senders = 0; senders < 1U << vpn.sites.size(); ++senders) {
    std::uint32_t receivers = 0;
    for (const auto& [from, to] : pairs) {
      if ((senders >> from.value() & 1U) == 0) receivers |= 1U << to.value();
    }
    Bandwidth cover;
    for (const SiteId id : vpn.site_ids()) {
      if ((senders >> id.value() & 1U) != 0) cover += vpn.site(id).send;
      if ((receivers >> id.value() & 1U) != 0) cover += vpn.site(id).receive;
    }
    least = std::min(least.value_or(cover), cover);
  }
  return *least;
}

std::string breach_of(const Network& network, const VpnRecord& record) {
  const Stage& stage = record.last();
  const Layout layout = stage.whole();
  if (!record.steps.empty() || record.stall) return "is held up";
  if (!record.pending.empty()) return "has a PE pending";
  if (record.booking != layout.plan.reservations) return "books more than its plan";
  if (network.find(LaneStatus::down, record.booking)) return "crosses a dead link";
  if (stage.purpose == StagePurpose::service &&
      stage.layout.vpn.sites.size() + stage.cut_off.size() != record.vpn().sites.size()) {
    return "has lost a site without saying so";
  }

  std::map<LaneId, std::vector<Pair>> crossing;
  for_each_route(network.topology(), layout.vpn, layout.plan.trees,
                 [&](SiteId from, SiteId to, std::span<const LaneId> route) {
                   for (const LaneId lane : route) crossing[lane].emplace_back(from, to);
                 });
  for (const auto& [lane, pairs] : crossing) {
    if (rate_on(record.booking, lane) < worst_load(layout.vpn, pairs)) {
      return "books too little on " + network.describe(lane);
    }
  }
  return "";
}

}  // namespace

std::vector<RecordPtr> records_of(SystemSimulation& world) {
  return world.controller().state_manager.snapshot([](const VpnRecord&) { return true; }).records();
}

bool is_intact(SystemSimulation& world, const VpnRecord& record) {
  const Topology& topology = *record.topology;
  return std::ranges::all_of(record.last().reservations(), [&](const Reservation& held) {
    const ArcId arc = topology.lane(held.lane).arc;
    return world.lab().network().is_up(wired(world, topology, held.lane)) &&
           is_running(world, topology, topology.tail(arc)) &&
           is_running(world, topology, topology.head(arc));
  });
}

std::string breach_at_any_time(SystemSimulation& world, const Failures& failures) {
  if (!world.has_controller()) return "";
  return world.controller().state_manager.read([&](const CommittedState& committed) -> std::string {
    const Network& network = *committed.inventory.network();
    const Topology& topology = network.topology();
    std::vector<Bandwidth> sums(topology.lane_ids().size());
    for (const auto& [name, record] : committed.inventory.vpns()) {
      for (const auto& [lane, rate] : record->booking) sums[lane.value()] += rate;
    }
    for (const LaneId lane : topology.lane_ids()) {
      const Bandwidth booked = committed.inventory.ledger().on(lane);
      const Bandwidth held = held_by_routers(world, topology, lane);
      const bool is_overheld =
          held > booked && held > booked + failures.severed_on(wired(world, topology, lane));
      if (booked != sums[lane.value()] || booked > topology.lane(lane).capacity || is_overheld) {
        return fmt::format("{} has {} in the ledger, {} in bookings and {} at the router",
                           network.describe(lane), mbps_text(booked), mbps_text(sums[lane.value()]),
                           mbps_text(held));
      }
    }
    return "";
  });
}

std::string breach_of_status(SystemSimulation& world) {
  const StatusView statuses(world.controller());
  Prober prober(world.lab().network());
  for (const RecordPtr& record : records_of(world)) {
    const VpnStatus status = statuses.of(*record);
    const bool claims_service =
        status.state == VpnState::active || (status.state == VpnState::degraded && !record->stall);
    if (!claims_service || status.unconfirmed_since) continue;
    const std::vector<Site>& served = record->last().layout.vpn.sites;
    for (const Site& from : served) {
      for (const Site& to : served) {
        if (may_send(from, to) && !prober.delivers({record->id, from.hose, to.hose})) {
          return describe_lost_route(*record, from, to);
        }
      }
    }
  }
  return "";
}

std::string breach_of_service(SystemSimulation& world) {
  const Transaction now = world.controller().state_manager.snapshot();
  Prober prober(world.lab().network());
  for (const RecordPtr& record : records_of(world)) {
    if (record->state() == VpnState::deleting) continue;
    const Vpn vpn = record->last().order->in_force();
    for (const Site& from : vpn.sites) {
      const std::set<NodeId> reached = reachable_from(world, now.network(), vpn, from.pe);
      for (const Site& to : vpn.sites) {
        if (!may_send(from, to) || !reached.contains(to.pe)) continue;
        if (!prober.delivers({record->id, from.hose, to.hose})) {
          return describe_lost_route(*record, from, to) + ", though working links join them";
        }
      }
    }
  }
  return "";
}

std::string breach_at_rest(SystemSimulation& world) {
  if (std::string breach = world.controller().state_manager.read(breach_in_events);
      !breach.empty()) {
    return breach;
  }
  const Transaction now = world.controller().state_manager.snapshot();
  const Network& network = now.network();
  const Topology& topology = network.topology();
  for (const RecordPtr& record : records_of(world)) {
    if (const std::string breach = breach_of(network, *record); !breach.empty()) {
      return record->name() + " " + breach;
    }
    if (world.controller().dispatcher.unconfirmed_since(*record) || record->unconfirmed_since) {
      return record->name() + " is unconfirmed";
    }
    Transaction trial = now;
    trial.include(record);
    if (record->retry_state.backoff_until < now.now() && try_reconnect_sites(trial, *record)) {
      return record->name() + " is degraded, though it could be healed";
    }
  }
  const lab::Network& routers = world.lab().network();
  for (const LaneId lane : topology.lane_ids()) {
    const Bandwidth held = held_by_routers(world, topology, lane);
    if (held != now.ledger().on(lane)) {
      return fmt::format("at rest, {} has {} in the ledger and {} at the router",
                         network.describe(lane), mbps_text(now.ledger().on(lane)), mbps_text(held));
    }
    const bool is_up = routers.is_up(wired(world, topology, lane));
    if (!is_up && network.status(lane) != LaneStatus::down) {
      return network.describe(lane) + " is down, and the controller does not know";
    }
  }
  return "";
}

std::string breach_when_empty(SystemSimulation& world) {
  if (!records_of(world).empty()) return records_of(world).front()->name() + " is still there";
  const router::Summary left = world.lab().network().summary();
  if (left == router::Summary()) return breach_at_rest(world);
  return fmt::format("routers are left with {} PSBs, {} RSBs, {} labels and {} hoses",
                     left.path_states, left.resv_states, left.labels, left.hoses);
}

}  // namespace hydrant::test

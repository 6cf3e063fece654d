#include "tests/simulation/invariants.hpp"

#include "controller/model/routes.hpp"
#include "controller/service/recovery.hpp"
#include "controller/service/translation.hpp"

namespace hydrant::test {
namespace {

using Pair = std::pair<SiteId, SiteId>;

// The controller's topology may have lost links that the routers still have, and is numbered anew.
Bandwidth held_by_routers(World& world, const Topology& topology, LaneId lane) {
  const lab::Network& routers = world.lab().network();
  return routers.reserved(Translation(topology, routers.topology()).lane(lane).value());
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
  const Layout& layout = stage.layout;
  if (record.booking != layout.plan.reservations) return "books more than its plan";
  if (network.find(LaneStatus::down, record.booking)) return "crosses a dead link";
  if (stage.purpose == Purpose::service &&
      layout.vpn.sites.size() + stage.cut_off.size() != record.vpn().sites.size()) {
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

std::vector<RecordPtr> records_of(World& world) {
  return world.controller().journal.sketch([](const VpnRecord&) { return true; }).records();
}

std::string breach_in_motion(World& world, Remains remains) {
  if (!world.has_controller()) return "";
  return world.controller().journal.read([&](const Durable& durable) -> std::string {
    const Network& network = *durable.inventory.network();
    const Topology& topology = network.topology();
    std::vector<Bandwidth> sums(topology.lane_ids().size());
    for (const auto& [name, record] : durable.inventory.vpns()) {
      for (const auto& [lane, rate] : record->booking) sums[lane.value()] += rate;
    }
    for (const LaneId lane : topology.lane_ids()) {
      const Bandwidth booked = durable.inventory.ledger().on(lane);
      const Bandwidth held = held_by_routers(world, topology, lane);
      if (booked != sums[lane.value()] || booked > topology.lane(lane).capacity ||
          (held > booked && remains == Remains::none)) {
        return fmt::format("{} has {} in the ledger, {} in bookings and {} at the router",
                           network.describe(lane), mbps_text(booked), mbps_text(sums[lane.value()]),
                           mbps_text(held));
      }
    }
    return "";
  });
}

std::string breach_at_rest(World& world) {
  const Draft now = world.controller().journal.sketch();
  const Network& network = now.network();
  const Topology& topology = network.topology();
  for (const RecordPtr& record : records_of(world)) {
    if (const std::string breach = breach_of(network, *record); !breach.empty()) {
      return record->name() + " " + breach;
    }
    Draft trial = now;
    trial.include(record);
    if (record->setbacks.quiet_until < now.now() && heal(trial, *record)) {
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
    const bool is_up = routers.is_up(Translation(topology, routers.topology()).lane(lane).value());
    if (!is_up && network.status(lane) != LaneStatus::down) {
      return network.describe(lane) + " is down, and the controller does not know";
    }
  }
  return "";
}

std::string breach_when_empty(World& world) {
  if (!records_of(world).empty()) return records_of(world).front()->name() + " is still there";
  const router::Summary left = world.lab().network().summary();
  if (left.path_states + left.resv_states + left.labels == 0) return breach_at_rest(world);
  return fmt::format("routers are left with {} PSBs, {} RSBs and {} labels", left.path_states,
                     left.resv_states, left.labels);
}

}  // namespace hydrant::test

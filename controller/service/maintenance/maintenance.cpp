#include "controller/service/maintenance/maintenance.hpp"

#include <algorithm>

#include "controller/service/maintenance/topology_change.hpp"

namespace hydrant {
namespace {

ChangeResult<> set_drained(Transaction& transaction, const DrainTarget& target, bool is_drained) {
  const bool is_link = target.kind == DrainTarget::Kind::link;
  const std::string kind = is_link ? "link" : "node";
  const Topology& topology = transaction.network().topology();
  const bool exists = is_link ? topology.find_link(target.name).has_value()
                              : topology.find_node(target.name).has_value();
  if (!exists) {
    return fail(ErrorKind::not_found, "there is no {} '{}'", kind, target.name);
  }

  Conditions conditions = transaction.network().conditions();
  std::set<std::string>& drained = is_link ? conditions.drained_links : conditions.drained_nodes;
  if (drained.contains(target.name) == is_drained) return {};
  if (is_drained) {
    drained.insert(target.name);
  } else {
    drained.erase(target.name);
  }
  transaction.set_conditions(std::move(conditions));
  transaction.add_event({.kind = kind + (is_drained ? ".drained" : ".undrained"),
                         .message = fmt::format("{} {} is {}", kind, target.name,
                                                is_drained ? "drained" : "back in service"),
                         .link = is_link ? target.name : ""});
  return {};
}

std::vector<LaneId> lanes_of(const Topology& topology, const DrainTarget& target) {
  return target.kind == DrainTarget::Kind::link
             ? lanes_of(topology, *topology.find_link(target.name))
             : lanes_at(topology, *topology.find_node(target.name));
}

}  // namespace

// All the work is done in `prepare`, under the lock. Otherwise a VPN could be planned onto the
// lanes after the VPNs to move were chosen, but before the lanes were closed.
ChangeResult<Evacuation> drain(StateManager& state_manager, const std::string& actor,
                               const DrainTarget& target) {
  Evacuation evacuation;
  const auto prepare = [&](const Inventory& inventory, Transaction& transaction) {
    return set_drained(transaction, target, true).map([&] {
      const std::vector<LaneId> lanes = lanes_of(transaction.network().topology(), target);
      for (const auto& [name, record] : inventory.vpns()) {
        const Reservations& booking = record->booking;
        const auto is_booked = [&](LaneId lane) { return !rate_on(booking, lane).is_zero(); };
        if (std::ranges::any_of(lanes, is_booked)) transaction.include(record);
      }
      evacuation = evacuate(transaction);
    });
  };
  return state_manager.commit({actor, prepare}).map([&] { return std::move(evacuation); });
}

ChangeResult<> undrain(StateManager& state_manager, const std::string& actor,
                       const DrainTarget& target) {
  const auto prepare = [&](const Inventory&, Transaction& transaction) {
    return set_drained(transaction, target, false);
  };
  return state_manager.commit({actor, prepare});
}

ChangeResult<Evacuation> set_topology(StateManager& state_manager, const std::string& actor,
                                      const Topology& topology,
                                      const std::optional<std::string>& source_digest) {
  Evacuation evacuation;
  const auto prepare = [&](const Inventory& inventory, Transaction& transaction) -> ChangeResult<> {
    const std::string last_digest = transaction.network().backbone().source_digest;
    const bool is_unchanged =
        source_digest ? *source_digest == last_digest : topology == transaction.network().target();
    if (is_unchanged) return {};
    for (const auto& [name, record] : inventory.vpns()) transaction.include(record);
    return replace_topology(transaction, topology, source_digest.value_or(last_digest))
        .map([&](Evacuation moves) { evacuation = std::move(moves); });
  };
  return state_manager.commit({actor, prepare}).map([&] { return std::move(evacuation); });
}

}  // namespace hydrant

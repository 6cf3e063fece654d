#include "controller/service/maintenance/maintenance.hpp"

#include <algorithm>

#include "controller/service/maintenance/topology_change.hpp"

namespace hydrant {
namespace {

Answer<> set_drained(Draft& draft, const Part& part, bool is_drained) {
  const bool is_link = part.kind == Part::Kind::link;
  const std::string kind = is_link ? "link" : "node";
  const Topology& topology = draft.network().topology();
  if (is_link ? !topology.find_link(part.name) : !topology.find_node(part.name)) {
    return fail(ErrorKind::not_found, "there is no {} '{}'", kind, part.name);
  }

  Conditions conditions = draft.network().conditions();
  std::set<std::string>& drained = is_link ? conditions.drained_links : conditions.drained_nodes;
  if (is_drained ? !drained.insert(part.name).second : drained.erase(part.name) == 0) return {};
  draft.set_conditions(std::move(conditions));
  draft.note({.kind = kind + (is_drained ? ".drained" : ".undrained"),
              .message = fmt::format("{} {} is {}", kind, part.name,
                                     is_drained ? "drained" : "back in service"),
              .link = is_link ? part.name : ""});
  return {};
}

std::vector<LaneId> lanes_of(const Topology& topology, const Part& part) {
  return part.kind == Part::Kind::link ? lanes_of(topology, *topology.find_link(part.name))
                                       : lanes_at(topology, *topology.find_node(part.name));
}

}  // namespace

// All in one step, so that no VPN can come onto the lanes between the choosing and the closing.
Answer<Evacuation> drain(Journal& journal, const std::string& actor, const Part& part) {
  Evacuation evacuation;
  const auto prepare = [&](const Inventory& inventory, Draft& draft) {
    return set_drained(draft, part, true).map([&] {
      const std::vector<LaneId> lanes = lanes_of(draft.network().topology(), part);
      for (const auto& [name, record] : inventory.vpns()) {
        const Reservations& booking = record->booking;
        const auto is_booked = [&](LaneId lane) { return !rate_on(booking, lane).is_zero(); };
        if (std::ranges::any_of(lanes, is_booked)) draft.include(record);
      }
      evacuation = evacuate(draft);
    });
  };
  return journal.commit({actor, prepare}).map([&] { return std::move(evacuation); });
}

Answer<> undrain(Journal& journal, const std::string& actor, const Part& part) {
  const auto prepare = [&](const Inventory&, Draft& draft) {
    return set_drained(draft, part, false);
  };
  return journal.commit({actor, prepare});
}

Answer<Evacuation> set_topology(Journal& journal, const std::string& actor,
                                const Topology& topology,
                                const std::optional<std::string>& source_digest) {
  Evacuation evacuation;
  const auto prepare = [&](const Inventory& inventory, Draft& draft) -> Answer<> {
    const std::string last_digest = draft.network().backbone().source_digest;
    if (source_digest ? *source_digest == last_digest : topology == draft.network().target()) {
      return {};
    }
    for (const auto& [name, record] : inventory.vpns()) draft.include(record);
    return replace_topology(draft, topology, source_digest.value_or(last_digest))
        .map([&](Evacuation moves) { evacuation = std::move(moves); });
  };
  return journal.commit({actor, prepare}).map([&] { return std::move(evacuation); });
}

}  // namespace hydrant

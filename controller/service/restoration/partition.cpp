#include "controller/service/restoration/partition.hpp"

#include <algorithm>

#include <boost/pending/disjoint_sets.hpp>

#include "controller/model/exclusions.hpp"

namespace hydrant {
namespace {

// The sites in one connected part of the backbone.
struct SiteGroup {
  Vpn vpn;
  bool is_isolated = false;
  bool has_silent_pe = false;

  [[nodiscard]] bool is_dead() const { return is_isolated && has_silent_pe; }
};

std::vector<SiteGroup> group_by_partition(const Network& network, const Vpn& wanted,
                                          const FreeCapacity& free,
                                          std::span<const NodeId> silent) {
  const Topology& topology = network.topology();
  boost::disjoint_sets_with_storage<> parts(topology.nodes().size());
  const std::set<ArcId> excluded = excluded_arcs(topology, wanted.constraints);
  for (const LaneId lane : topology.lane_ids()) {
    const ArcId arc = topology.lane(lane).arc;
    if (free.is_closed(lane) || excluded.contains(arc)) continue;
    parts.union_set(std::size_t{topology.tail(arc).value()},
                    std::size_t{topology.head(arc).value()});
  }

  std::vector<SiteGroup> groups;
  std::map<std::size_t, std::size_t> group_of_part;
  for (const Site& site : wanted.sites) {
    const std::size_t part = parts.find_set(std::size_t{site.pe.value()});
    const auto [entry, is_new] = group_of_part.try_emplace(part, groups.size());
    if (is_new) {
      groups.push_back({{wanted.name, wanted.model, {}, wanted.constraints, wanted.customer},
                        is_isolated(network, site.pe)});
    }
    SiteGroup& group = groups[entry->second];
    group.vpn.sites.push_back(site);
    group.has_silent_pe |= std::ranges::binary_search(silent, site.pe);
  }
  return groups;
}

// Returns the group's rank. The group with the highest rank is served. A router that has lost all
// of its links is probably dead, so its group ranks below the others however many sites it has.
auto serving_priority(const SiteGroup& group) {
  const std::vector<Site>& sites = group.vpn.sites;
  const std::size_t hubs = std::ranges::count(sites, SiteRole::hub, &Site::role);
  const bool has_talking_pair = hubs > 0 && sites.size() > 1;
  return std::tuple(!group.is_dead(), !group.has_silent_pe, !group.is_isolated, has_talking_pair,
                    sites.size(), hubs);
}

// Returns the main layout or the island, whichever has the most of the VPN's sites.
const Layout& closest_to(const Vpn& vpn, const StageLayout& layouts) {
  std::set<HoseId> hoses;
  for (const Site& site : vpn.sites) hoses.insert(site.hose);
  const auto shared_sites = [&](const Layout& layout) {
    return std::ranges::count_if(layout.vpn.sites,
                                 [&](const Site& site) { return hoses.contains(site.hose); });
  };
  const auto island = std::ranges::max_element(layouts.islands, {}, shared_sites);
  const bool is_island =
      island != layouts.islands.end() && shared_sites(*island) > shared_sites(layouts.main);
  return is_island ? *island : layouts.main;
}

std::string out_of_reach_reason(const Topology& topology, const Site& site,
                                const SiteGroup* served) {
  const std::string& pe = topology.node(site.pe).name;
  if (served == nullptr) {
    return fmt::format("site {} is out of reach: {} does not answer, and all its links are down",
                       site.name, pe);
  }
  const Site& partner = served->vpn.sites.front();
  const Constraints& limits = served->vpn.constraints;
  const bool has_exclusions = !limits.exclude_links.empty() || !limits.exclude_nodes.empty() ||
                              !limits.exclude_groups.empty();
  return fmt::format("site {} is out of reach: no working route {}leads from {} at {} to {} at {}",
                     site.name, has_exclusions ? "within its exclusions " : "", partner.name,
                     topology.node(partner.pe).name, site.name, pe);
}

}  // namespace

bool is_isolated(const Network& network, NodeId node) {
  const auto arcs = network.topology().arcs_from(node);
  const auto is_down = [&](ArcId arc) { return network.status(arc) == LaneStatus::down; };
  return !arcs.empty() && std::ranges::all_of(arcs, is_down);
}

// The partitions share no link, so each can be planned as if it were alone.
ChangePlan plan_for_reachable_sites(const Transaction& transaction, const StageLayout& from,
                                    const Vpn& wanted, const FreeCapacity& free,
                                    std::span<const NodeId> silent) {
  const Network& network = transaction.network();
  const auto restore = [&](const Vpn& vpn) {
    return network.planner().restore(closest_to(vpn, from), vpn, free, transaction.objective());
  };
  const std::vector<SiteGroup> groups = group_by_partition(network, wanted, free, silent);
  const auto best = std::ranges::max_element(groups, {}, serving_priority);
  const SiteGroup* served = best == groups.end() || best->is_dead() ? nullptr : &*best;
  Restoration main = served == nullptr ? Restoration{{empty_layout(wanted)}} : restore(served->vpn);

  std::vector<std::vector<Layout>> islands;
  for (const SiteGroup& group : groups) {
    if (&group == served) continue;
    for (const Site& site : group.vpn.sites) {
      main.cut_off.push_back({site.name, out_of_reach_reason(network.topology(), site, served)});
    }
    if (group.vpn.sites.size() < 2) continue;
    Restoration island = restore(group.vpn);
    if (island.steps.back().vpn.sites.size() >= 2) islands.push_back(std::move(island.steps));
  }
  return {nullptr, combine_steps(std::move(main.steps), islands), std::move(main.cut_off)};
}

}  // namespace hydrant

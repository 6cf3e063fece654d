#include "controller/model/layouts.hpp"

#include <algorithm>

#include "controller/model/tree_loads.hpp"

namespace hydrant {
namespace {

// Drops the lanes and the trees that carry nothing any more, and then recomputes the plan's
// reservations and cost.
void trim_plan(const Topology& topology, Layout& layout) {
  Plan& plan = layout.plan;
  std::erase_if(plan.trees,
                [](const Tree& tree) { return tree.senders.empty() || tree.receivers.empty(); });
  TreeLoads loads(topology);
  for (Tree& tree : plan.trees) {
    if (tree.lanes.empty()) continue;
    std::vector<LaneId> used;
    for (const Reservation& load : loads.compute(layout.vpn, tree)) used.push_back(load.lane);
    std::ranges::sort(used);
    tree.lanes = std::move(used);
  }
  plan.reservations = reservations_of(topology, layout.vpn, plan.trees);
  plan.cost = cost_of(topology, plan.reservations);
  plan.optimal = false;
}

}  // namespace

Layout with_only_sites(const Topology& topology, const Layout& layout, const SiteFilter& is_kept) {
  if (std::ranges::all_of(layout.vpn.sites, is_kept)) return layout;
  Layout part = layout;
  part.vpn.sites.clear();
  std::vector<std::optional<SiteId>> new_ids;
  for (const Site& site : layout.vpn.sites) {
    new_ids.emplace_back();
    if (!is_kept(site)) continue;
    new_ids.back() = SiteId(part.vpn.sites.size());
    part.vpn.sites.push_back(site);
  }
  for (Tree& tree : part.plan.trees) {
    for (std::vector<SiteId>* ids : {&tree.senders, &tree.receivers}) {
      std::erase_if(*ids, [&](SiteId id) { return !new_ids[id.value()]; });
      for (SiteId& id : *ids) id = *new_ids[id.value()];
    }
  }
  trim_plan(topology, part);
  return part;
}

Layout with_only_senders(const Topology& topology, const Layout& layout, const SiteFilter& sends) {
  Layout part = layout;
  for (Tree& tree : part.plan.trees) {
    std::erase_if(tree.senders, [&](SiteId id) { return !sends(layout.vpn.site(id)); });
  }
  trim_plan(topology, part);
  return part;
}

void join(Layout& whole, const Layout& part) {
  const std::size_t offset = whole.vpn.sites.size();
  whole.vpn.sites.insert(whole.vpn.sites.end(), part.vpn.sites.begin(), part.vpn.sites.end());
  for (Tree tree : part.plan.trees) {
    for (SiteId& id : tree.senders) id = SiteId(id.value() + offset);
    for (SiteId& id : tree.receivers) id = SiteId(id.value() + offset);
    whole.plan.trees.push_back(std::move(tree));
  }
  Reservations both;
  std::ranges::merge(whole.plan.reservations, part.plan.reservations, std::back_inserter(both), {},
                     &Reservation::lane, &Reservation::lane);
  whole.plan.reservations = std::move(both);
  whole.plan.cost += part.plan.cost;
}

double longest_delay_ms(const Topology& topology, const Layout& layout) {
  double longest = 0;
  RootedTree rooted(topology);
  std::vector<double> delays;
  for (const Tree& tree : layout.plan.trees) {
    for (const SiteId sender : tree.senders) {
      const Site& from = layout.vpn.site(sender);
      rooted.assign(tree.lanes, from.pe);
      delays.clear();
      for (const RootedTree::Branch& branch : rooted.branches()) {
        const double hop =
            branch.down ? topology.direction(topology.lane(*branch.down).arc).delay_ms : 0;
        delays.push_back(delays.empty() ? 0 : delays[branch.parent] + hop);
      }
      for (const SiteId receiver : tree.receivers) {
        const Site& to = layout.vpn.site(receiver);
        const auto position = rooted.position_of(to.pe);
        if (position && talks(from, to)) longest = std::max(longest, delays[*position]);
      }
    }
  }
  return longest;
}

}  // namespace hydrant

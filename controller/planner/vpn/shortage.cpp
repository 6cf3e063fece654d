#include "controller/planner/vpn/shortage.hpp"

#include <algorithm>

#include "controller/model/tree_loads.hpp"

namespace hydrant::planning {
namespace {

constexpr std::size_t most_shortages_weighed = 32;

// The lane splits the tree in two. The sites before it contribute their send hoses, and the sites
// beyond it their receive hoses.
void add_contributions(const Vpn& vpn, const Tree& tree, LaneId lane, TreeLoads& loads,
                       std::vector<SiteContribution>& contributions) {
  loads.compute(vpn, tree);
  const std::vector<RootedTree::Branch>& branches = loads.rooted().branches();
  const auto crossing = std::ranges::find_if(
      branches, [&](const RootedTree::Branch& b) { return b.up == lane || b.down == lane; });
  const auto top = static_cast<std::size_t>(crossing - branches.begin());
  std::vector<bool> is_below(branches.size());
  for (std::size_t at = top; at < branches.size(); ++at) {
    is_below[at] = at == top || is_below[branches[at].parent];
  }

  const bool leads_up = crossing->up == lane;
  const HoseSums from = leads_up ? loads.below(top) : loads.above(top);
  const HoseSums to = leads_up ? loads.above(top) : loads.below(top);
  const Bandwidth held = reservation_between(from, to);
  for_each_end(vpn, tree, [&](SiteId site, const HoseSums& own) {
    const auto position = loads.rooted().position_of(vpn.site(site).pe);
    if (!position) return;
    SiteContribution& contribution = contributions[site.value()];
    if (is_below[*position] == leads_up) {
      contribution.send += own.send();
      contribution.saved_without += held - reservation_between(from - own, to);
    } else {
      contribution.receive += own.receive();
      contribution.saved_without += held - reservation_between(from, to - own);
    }
  });
}

}  // namespace

std::vector<Shortage> shortages_of(const Reservations& wanted, const FreeCapacity& free) {
  std::vector<Shortage> shortages;
  for (const auto& [lane, rate] : wanted) {
    const Bandwidth residual = std::max(free.on(lane), Bandwidth());
    if (rate > residual) shortages.push_back({lane, rate, residual});
  }
  std::ranges::stable_sort(shortages, {}, &Shortage::share_that_fits);
  return shortages;
}

std::string describe(const Topology& topology, const Vpn& vpn, const Shortage& shortage) {
  const Lane& lane = topology.lane(shortage.lane);
  return fmt::format("link {} has {} Mbit/s free toward {}{}; {} needs {}",
                     topology.link(lane.arc).name, mbps_text(shortage.free),
                     topology.node(topology.head(lane.arc)).name,
                     lane.component ? fmt::format(" on component {}", lane.component->value()) : "",
                     vpn.name, mbps_text(shortage.needed));
}

std::vector<SiteContribution> contributions_to(const Topology& topology, const Vpn& vpn,
                                               const Plan& plan, LaneId lane) {
  std::vector<SiteContribution> contributions(vpn.sites.size());
  TreeLoads loads(topology);
  for (const Tree& tree : plan.trees) {
    if (std::ranges::binary_search(tree.lanes, lane)) {
      add_contributions(vpn, tree, lane, loads, contributions);
    }
  }
  return contributions;
}

std::vector<SiteId> rank_sites_to_drop(const Topology& topology, const Vpn& vpn, const Plan& plan,
                                       std::span<const Shortage> shortages) {
  std::vector<double> score(vpn.sites.size());
  for (const Shortage& shortage :
       shortages.first(std::min(shortages.size(), most_shortages_weighed))) {
    const std::vector<SiteContribution> contributions =
        contributions_to(topology, vpn, plan, shortage.lane);
    const double lacking = (shortage.needed - shortage.free).mbps();
    for (std::size_t site = 0; site < score.size(); ++site) {
      // A site scores the share of the shortage that its absence would end. What it would save
      // beyond that only breaks ties.
      const double share = contributions[site].saved_without.mbps() / lacking;
      score[site] += std::min(share, 1 + 1e-3 * share / (1 + share));
    }
  }
  if (std::ranges::count(vpn.sites, SiteRole::hub, &Site::role) == 1) {
    const auto only_hub = std::ranges::find(vpn.sites, SiteRole::hub, &Site::role);
    score[only_hub - vpn.sites.begin()] = -1;
  }

  // Of two sites with the same score, the later one is dropped first.
  std::vector<SiteId> order;
  for (std::size_t site = score.size(); site-- > 0;) order.emplace_back(site);
  std::ranges::stable_sort(order, std::greater(), [&](SiteId id) { return score[id.value()]; });
  return order;
}

}  // namespace hydrant::planning

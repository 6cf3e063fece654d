#include "controller/planner/change/transition.hpp"

#include <algorithm>
#include <array>

#include "controller/planner/vpn/tree_specs.hpp"

namespace hydrant::planning {
namespace {

// Returns what both VPNs allow: the sites that they share, each with the smaller of its hoses. A
// site that is a spoke in either VPN is a spoke in the result.
Vpn common_part(Vpn vpn, const Vpn& other) {
  const std::vector<std::optional<SiteId>> same = matching_sites(vpn, other);
  std::vector<bool> is_kept;
  for (Site& site : vpn.sites) {
    const std::optional<SiteId> id = same[is_kept.size()];
    is_kept.push_back(id.has_value());
    if (!id) continue;
    site.send = std::min(site.send, other.site(*id).send);
    site.receive = std::min(site.receive, other.site(*id).receive);
    if (other.site(*id).role == SiteRole::spoke) site.role = SiteRole::spoke;
  }
  return with_sites(vpn, is_kept);
}

}  // namespace

std::optional<std::vector<Layout>> Transition::hitless_steps_to(const Layout& next) const {
  if (fit_together(current_, next)) return std::vector{next};
  // Shrink the hoses on the old routes, and then move and grow.
  const Layout shrunk = shrunk_toward(next.vpn);
  if (conflicts(shrunk, next).empty()) return std::vector{shrunk, next};
  // Move with the smaller hoses, and then grow. If need be, shrink first as well.
  const Layout moved = restrict_layout(topology_, next, common_part(next.vpn, current_.vpn));
  if (fit_together(current_, moved)) return std::vector{moved, next};
  if (conflicts(shrunk, moved).empty()) return std::vector{shrunk, moved, next};
  return std::nullopt;
}

std::vector<Layout> Transition::disruptive_steps_to(const Layout& next) const {
  Layout left = shrunk_toward(next.vpn);
  for (auto shortages = conflicts(left, next); !shortages.empty();
       shortages = conflicts(left, next)) {
    const std::vector<SiteId> order = rank_sites_to_drop(topology_, left.vpn, left.plan, shortages);
    std::vector<bool> is_kept(order.size(), true);
    // Each round drops one site, plus one more for every 16 sites that are left, so that a large
    // VPN needs only a few rounds.
    for (std::size_t at = 0; at <= order.size() / 16; ++at) is_kept[order[at].value()] = false;
    left = restrict_layout(topology_, left, with_sites(left.vpn, is_kept));
  }
  return {std::move(left), next};
}

std::vector<Shortage> Transition::conflicts(const Layout& step, const Layout& next) const {
  std::vector<Shortage> conflicts = shortages_between(step, next);
  for (const auto& [lane, rate] : step.plan.reservations) {
    if (closed_ == ClosedLanes::down && free_.is_closed(lane)) {
      conflicts.push_back({lane, rate, {}});
    }
  }
  return conflicts;
}

Layout Transition::shrunk_toward(const Vpn& wanted) const {
  return restrict_layout(topology_, current_, common_part(current_.vpn, wanted));
}

std::vector<Shortage> Transition::shortages_between(const Layout& a, const Layout& b) const {
  std::vector<Shortage> shortages =
      shortages_of(reservations_together(topology_, std::array{&a, &b}), free_);
  std::erase_if(shortages, [&](const Shortage& shortage) {
    const Reservations& held = current_.plan.reservations;
    const auto own = std::ranges::lower_bound(held, shortage.lane, {}, &Reservation::lane);
    return own != held.end() && own->lane == shortage.lane && own->rate >= shortage.needed;
  });
  return shortages;
}

}  // namespace hydrant::planning

#include "controller/service/restoration/reroute.hpp"

#include <algorithm>

#include "controller/model/layouts.hpp"
#include "controller/model/routes.hpp"
#include "controller/service/change_plan/steps.hpp"
#include "controller/service/restoration/partition.hpp"

namespace hydrant {
namespace {

// If a VPN cannot avoid all the links that are suspected of a fault, it tries to avoid them one at
// a time. This is the most links that it tries.
constexpr std::size_t most_suspects_tried = 16;

std::size_t sites_on_islands(const std::vector<Layout>& islands) {
  std::size_t count = 0;
  for (const Layout& island : islands) count += island.vpn.sites.size();
  return count;
}

// Counts the ordered pairs of different sites, except those from one spoke to another.
std::size_t talking_pairs_in(const Layout& layout) {
  const std::size_t sites = layout.vpn.sites.size();
  const std::size_t spokes = std::ranges::count(layout.vpn.sites, SiteRole::spoke, &Site::role);
  return sites * sites - spokes * spokes - (sites - spokes);
}

// Returns the measure by which plans are compared, where less is better: the number of cut-off
// sites, and then the number of cut-off sites that belong to no island.
std::pair<std::size_t, std::size_t> loss_of(const ChangePlan& change_plan) {
  const std::size_t cut_off = change_plan.cut_off.size();
  return {cut_off, cut_off - sites_on_islands(change_plan.steps.back().islands)};
}

std::set<std::string> drained_links_in(const Network& network, const Reservations& reservations) {
  const Topology& topology = network.topology();
  std::set<std::string> links;
  for (const auto& [lane, rate] : reservations) {
    if (network.is_drained(lane)) links.insert(topology.link(topology.lane(lane).arc).name);
  }
  return links;
}

// Searches for the plan that loses the fewest sites. It tries the relaxations in order, and keeps a
// more relaxed plan only if its `loss_of` is lower.
class RerouteSearch {
 public:
  RerouteSearch(const Transaction& transaction, const VpnRecord& record, StageLayout from,
                OrderPtr order)
      : transaction_(transaction),
        record_(record),
        from_(std::move(from)),
        order_(std::move(order)) {}

  ChangePlan best() {
    std::optional<ChangePlan> best;
    for (const Relaxation& relaxation : relaxations_for(transaction_, record_)) {
      ChangePlan change_plan =
          attempt(free_capacity_for(transaction_, record_, relaxation), relaxation);
      if (best && loss_of(change_plan) >= loss_of(*best)) continue;
      best = std::move(change_plan);
      relaxation_ = relaxation;
      if (best->cut_off.empty()) break;
    }
    if (relaxation_.may_use_suspects) leave_some_suspects(*best);
    if (!best->cut_off.empty()) explain_drains(*best);
    return std::move(*best);
  }

 private:
  [[nodiscard]] ChangePlan attempt(const FreeCapacity& free, const Relaxation& relaxation) const {
    Vpn wanted = order_->in_force();
    if (relaxation.max_delay_ms) wanted.constraints.max_delay_ms = relaxation.max_delay_ms;
    ChangePlan change_plan =
        plan_for_reachable_sites(transaction_, from_, wanted, free, record_.pending);
    change_plan.order = order_;
    return change_plan;
  }

  // Improves a plan that needs suspect lanes. It closes the suspect links one at a time, starting
  // with the most recently blamed. A link stays closed unless closing it loses more sites.
  void leave_some_suspects(ChangePlan& best) const {
    const std::span<const LaneId> suspects = suspects_of(transaction_, record_);
    const Topology& topology = transaction_.network().topology();
    FreeCapacity free = free_capacity_for(transaction_, record_, relaxation_);
    std::set<LinkId> tried;
    for (auto suspect = suspects.rbegin(); suspect != suspects.rend(); ++suspect) {
      const LinkId link = link_of(topology.lane(*suspect).arc);
      if (tried.size() == most_suspects_tried || tried.contains(link)) continue;
      tried.insert(link);
      FreeCapacity without = free;
      for (const LaneId lane : suspects) {
        if (link_of(topology.lane(lane).arc) == link) without.close(lane);
      }
      ChangePlan change_plan = attempt(without, relaxation_);
      if (loss_of(change_plan) > loss_of(best)) continue;
      best = std::move(change_plan);
      free = std::move(without);
    }
  }

  // If a site is cut off only because of a drain, rewrites its reason to name the drained link.
  void explain_drains(ChangePlan& change_plan) const {
    const Network& network = transaction_.network();
    if (network.closed().size() == network.conditions().down.size()) return;
    FreeCapacity undrained = transaction_.ledger().free_capacity_for(network, record_.booking);
    for (const LaneId lane : network.conditions().down) undrained.close(lane);
    for (const LaneId lane : record_.retry_state.avoided_lanes) undrained.close(lane);
    const ChangePlan other = attempt(undrained, relaxation_);
    const std::set<std::string> links =
        drained_links_in(network, other.steps.back().main.plan.reservations);
    if (links.empty() || other.cut_off.size() >= change_plan.cut_off.size()) return;
    for (CutOff& cut : change_plan.cut_off) {
      if (std::ranges::count(other.cut_off, cut.site, &CutOff::site) > 0) continue;
      cut.reason = fmt::format("site {} can be served only over link {}, which is drained",
                               cut.site, *links.begin());
    }
  }

  const Transaction& transaction_;
  const VpnRecord& record_;
  const StageLayout from_;
  const OrderPtr order_;
  Relaxation relaxation_;  // the rules that had to be lifted to find the best plan
};

// Returns the layout without its broken routes. It repeatedly leaves out the site that has the most
// broken routes, until all the remaining routes work.
Layout working_part(const Network& network, const Layout& layout) {
  std::vector<std::pair<SiteId, SiteId>> broken;
  const auto is_down = [&](LaneId lane) { return network.status(lane) == LaneStatus::down; };
  for_each_route(network.topology(), layout.vpn, layout.plan.trees,
                 [&](SiteId from, SiteId to, std::span<const LaneId> route) {
                   if (std::ranges::any_of(route, is_down)) broken.emplace_back(from, to);
                 });
  std::vector<std::vector<SiteId>> lost_partners(layout.vpn.sites.size());
  for (const auto& [from, to] : broken) {
    lost_partners[from.value()].push_back(to);
    lost_partners[to.value()].push_back(from);
  }
  std::vector<std::ptrdiff_t> losses;
  losses.reserve(lost_partners.size());
  for (const auto& partners : lost_partners) losses.push_back(std::ssize(partners));

  std::set<HoseId> left_out;
  for (;;) {
    const auto worst = std::ranges::max_element(losses);
    if (worst == losses.end() || *worst <= 0) break;
    const SiteId site(worst - losses.begin());
    left_out.insert(layout.vpn.site(site).hose);
    *worst = 0;
    for (const SiteId partner : lost_partners[site.value()]) --losses[partner.value()];
  }
  return with_only_sites(network.topology(), layout,
                         [&](const Site& site) { return !left_out.contains(site.hose); });
}

}  // namespace

StageLayout starting_layouts(const VpnRecord& record) {
  return layouts_of(record.installed.empty() ? record.current() : *record.installed.front());
}

bool try_reroute(Transaction& transaction, VpnRecord record, const OrderPtr& order) {
  const ChangePlan change_plan = plan_reroute(transaction, record, order);
  return try_start_reroute(transaction, std::move(record), change_plan);
}

bool try_move_off(Transaction& transaction, const VpnRecord& record,
                  std::span<const LaneId> blamed) {
  const Reservations before = record.current().reservations();
  const auto is_worthwhile = [&](const ChangePlan& change_plan) {
    const StageLayout& goal = change_plan.steps.back();
    if (talking_pairs(goal) < talking_pairs(layouts_of(record.last()))) return false;
    const Reservations after = Stage{.layout = goal.main, .islands = goal.islands}.reservations();
    return std::ranges::any_of(blamed, [&](LaneId lane) {
      return !rate_on(before, lane).is_zero() && rate_on(after, lane).is_zero();
    });
  };
  return try_start_reroute(transaction, record,
                           plan_reroute(transaction, record, record.last().order), is_worthwhile);
}

ChangePlan plan_reroute(const Transaction& transaction, const VpnRecord& record,
                        const OrderPtr& order) {
  return RerouteSearch(transaction, record, starting_layouts(record), order).best();
}

bool try_start_reroute(Transaction& transaction, VpnRecord record, const ChangePlan& change_plan,
                       const std::function<bool(const ChangePlan&)>& is_worthwhile) {
  const auto try_start = [&](ChangePlan each) {
    return (!is_worthwhile || is_worthwhile(each)) &&
           try_start_now(transaction, record, std::move(each));
  };
  if (is_worthwhile && !is_worthwhile(change_plan)) return false;
  record.former_drained_links.merge(drained_links_in(transaction.network(), record.booking));
  if (try_start(change_plan)) return true;

  StageLayout step_back = starting_layouts(record);
  step_back.main = working_part(transaction.network(), step_back.main);
  for (Layout& island : step_back.islands) island = working_part(transaction.network(), island);
  for (;;) {
    ChangePlan longer = RerouteSearch(transaction, record, step_back, change_plan.order).best();
    longer.steps.insert(longer.steps.begin(), step_back);
    if (try_start(std::move(longer))) return true;
    if (step_back.islands.empty()) return false;
    step_back.islands.clear();
  }
}

std::size_t talking_pairs(const StageLayout& layouts) {
  std::size_t pairs = talking_pairs_in(layouts.main);
  for (const Layout& island : layouts.islands) pairs += talking_pairs_in(island);
  return pairs;
}

}  // namespace hydrant

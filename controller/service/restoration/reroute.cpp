#include "controller/service/restoration/reroute.hpp"

#include <algorithm>

#include "controller/model/layouts.hpp"
#include "controller/model/routes.hpp"
#include "controller/service/restoration/partition.hpp"
#include "controller/service/restoration/retries.hpp"

namespace hydrant {
namespace {

// Where a VPN cannot leave all of its suspect lanes, so many of the latest are tried one by one.
constexpr std::size_t most_suspects_tried = 16;

std::size_t sites_on_islands(const std::vector<Layout>& islands) {
  std::size_t count = 0;
  for (const Layout& island : islands) count += island.vpn.sites.size();
  return count;
}

std::size_t talking_pairs(const Layout& layout) {
  const std::size_t sites = layout.vpn.sites.size();
  const std::size_t spokes = std::ranges::count(layout.vpn.sites, SiteRole::spoke, &Site::role);
  return sites * sites - spokes * spokes - (sites - spokes);
}

std::size_t talking_pairs(const StageLayout& layouts) {
  std::size_t pairs = talking_pairs(layouts.main);
  for (const Layout& island : layouts.islands) pairs += talking_pairs(island);
  return pairs;
}

// Courses compare by this: first the sites that are cut off, then those that can talk to nobody.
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
      ChangePlan change_plan = attempt(free_for(transaction_, record_, relaxation), relaxation);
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

  void leave_some_suspects(ChangePlan& best) const {
    const std::span<const LaneId> suspects = suspects_of(transaction_, record_);
    const Topology& topology = transaction_.network().topology();
    FreeCapacity free = free_for(transaction_, record_, relaxation_);
    std::set<LinkId> tried;
    for (auto suspect = suspects.rbegin(); suspect != suspects.rend(); ++suspect) {
      const LinkId link = link_of(topology.lane(*suspect).arc);
      if (tried.size() == most_suspects_tried || !tried.insert(link).second) continue;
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

  // If sites are cut off only because of a drain, the operator is told which.
  void explain_drains(ChangePlan& change_plan) const {
    const Network& network = transaction_.network();
    if (network.closed().size() == network.conditions().down.size()) return;
    FreeCapacity undrained = transaction_.ledger().free_for(network, record_.booking);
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
  Relaxation relaxation_;  // that the best course needs
};

// Leaves out the site with the most broken routes, until none is broken.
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

// Where a course does not fit beside the steps that were given up, those are cleared away first, by
// a step back to what still works of the last confirmed stage. Islands go only if that fails too.
// From there the goal may be another, so `is_worthwhile` is asked of each course.
bool try_start_reroute(Transaction& transaction, VpnRecord record, const ChangePlan& change_plan,
                       const std::function<bool(const ChangePlan&)>& is_worthwhile = {}) {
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

ChangePlan plan_reroute(const Transaction& transaction, const VpnRecord& record,
                        const OrderPtr& order) {
  return RerouteSearch(transaction, record, starting_layouts(record), order).best();
}

// Whether the course for a new order cuts off a site that the settled stage still serves.
bool is_worse_than_going_back(const Network& network, const VpnRecord& record,
                              const ChangePlan& change_plan) {
  if (!record.has_served() || change_plan.order == record.settled->order) return false;
  const Stage& settled = *record.settled;
  if (record.retry_state.is_leaving_failed_routes ||
      network.find(LaneStatus::down, settled.reservations())) {
    return false;
  }
  std::set<std::string_view> cut_off;
  for (const CutOff& cut : change_plan.cut_off) cut_off.insert(cut.site);
  std::set<HoseId> lost;
  for (const Site& site : change_plan.order->vpn.sites) {
    if (cut_off.contains(site.name)) lost.insert(site.hose);
  }
  return std::ranges::any_of(settled.layout.vpn.sites, [&](const Site& site) {
    return lost.contains(site.hose) && !is_isolated(network, site.pe);
  });
}

bool is_improvement(const ChangePlan& change_plan, const Stage& goal) {
  const std::size_t pairs_before = talking_pairs(layouts_of(goal));
  const std::size_t pairs_after = talking_pairs(change_plan.steps.back());
  // An island lasts only while the backbone is split. Then its room is for joining its sites again.
  const bool ends_island = change_plan.steps.back().islands.size() < goal.islands.size();
  return ends_island || pairs_after > pairs_before ||
         (pairs_after == pairs_before && change_plan.cut_off.size() < goal.cut_off.size());
}

bool names_a_drain(const std::vector<CutOff>& cut_off) {
  return std::ranges::any_of(
      cut_off, [](const CutOff& cut) { return cut.reason.ends_with(", which is drained"); });
}

// The same sites are cut off, but a drain has become the reason, or has ceased to be.
void update_reasons(Transaction& transaction, VpnRecord record,
                    const std::vector<CutOff>& cut_off) {
  Stage stage = *record.settled;
  for (CutOff& cut : stage.cut_off) {
    const auto same = std::ranges::find(cut_off, cut.site, &CutOff::site);
    if (same != cut_off.end()) cut.reason = same->reason;
  }
  if (stage.cut_off == record.settled->cut_off) return;
  record.settled = std::make_shared<const Stage>(std::move(stage));
  record.installed = {record.settled};
  transaction.put(std::move(record));
}

}  // namespace

std::optional<LaneId> find_failed_lane(const Network& network, const VpnRecord& record) {
  if (network.conditions().down.empty()) return std::nullopt;
  if (record.steps.empty()) return network.find(LaneStatus::down, record.settled->reservations());
  for (const StagePtr& step : record.steps) {
    if (auto lane = network.find(LaneStatus::down, step->reservations())) return lane;
  }
  return std::nullopt;
}

bool uses_failed_link(const Network& network, const VpnRecord& record) {
  return find_failed_lane(network, record).has_value();
}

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

bool try_reroute_without(Transaction& transaction, VpnRecord record, NodeId silent_pe) {
  std::vector<NodeId>& pending = record.pending;
  const auto place = std::ranges::lower_bound(pending, silent_pe);
  if (place == pending.end() || *place != silent_pe) pending.insert(place, silent_pe);
  const ChangePlan change_plan = plan_reroute(transaction, record, record.last().order);
  return try_start_reroute(transaction, record, change_plan, [silent_pe](const ChangePlan& each) {
    return std::ranges::count(each.steps.back().main.vpn.sites, silent_pe, &Site::pe) == 0;
  });
}

bool try_roll_back(Transaction& transaction, VpnRecord record, const std::string& cause) {
  const Stage& settled = *record.settled;
  record.retry_state.avoided_lanes.clear();
  record.retry_state.refusals = 0;
  const bool was_ordered = record.last().order->revision != settled.order->revision;
  if (was_ordered) record.reason = cause;

  ChangePlan change_plan{settled.order, {starting_layouts(record)}, settled.cut_off};
  if (change_plan.steps.back() != layouts_of(settled))
    change_plan.steps.push_back(layouts_of(settled));
  if (!try_start_now(transaction, record, std::move(change_plan))) {
    record.retry_state.is_leaving_failed_routes = true;
    if (!try_reroute(transaction, record, settled.order)) return false;
  }
  transaction.add_event(record, "vpn.rolled_back", "stays as it was: " + cause);
  return true;
}

void restore_after_link_failure(Transaction& transaction, const VpnRecord& record) {
  const std::optional<LaneId> lane = find_failed_lane(transaction.network(), record);
  if (!lane) return;
  const std::string cause = transaction.network().describe(*lane) + " is down";
  const ChangePlan change_plan = plan_reroute(transaction, record, record.last().order);
  if (is_worse_than_going_back(transaction.network(), record, change_plan) &&
      try_roll_back(transaction, record, cause)) {
    return;
  }
  if (try_start_reroute(transaction, record, change_plan)) {
    transaction.add_event(record, "vpn.rerouted", "is rerouted: " + cause);
  } else if (!record.retry_state.retry_at) {
    retry_later(transaction, record, cause + ", and there is no room to move");
  }
}

bool try_reconnect_sites(Transaction& transaction, const VpnRecord& record) {
  const Stage& goal = record.last();
  const bool is_under_way = !record.steps.empty() && !record.retry_state.awaited_router;
  if (is_under_way || goal.cut_off.empty()) return false;
  const ChangePlan change_plan = plan_reroute(transaction, record, goal.order);
  if (!try_start_reroute(transaction, record, change_plan,
                         [&](const ChangePlan& it) { return is_improvement(it, goal); })) {
    const bool is_outdated = names_a_drain(change_plan.cut_off) != names_a_drain(goal.cut_off);
    if (is_outdated && record.steps.empty())
      update_reasons(transaction, record, change_plan.cut_off);
    return false;
  }

  VpnRecord healing = *transaction.find(record.id);
  const std::size_t still_cut_off = healing.last().cut_off.size();
  if (still_cut_off < goal.cut_off.size()) {
    transaction.add_event(record, "vpn.healing",
                          fmt::format("is healing: {} of its sites can be served again",
                                      goal.cut_off.size() - still_cut_off));
    return true;
  }
  // Islands come and go by the planner's word, which must not keep routers busy without a pause.
  transaction.add_event(record, "vpn.rerouted", "is rerouted among its cut-off sites");
  back_off(healing.retry_state, transaction.now());
  transaction.put(std::move(healing));
  return true;
}

}  // namespace hydrant

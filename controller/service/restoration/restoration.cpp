#include "controller/service/restoration/restoration.hpp"

#include <algorithm>

#include "controller/model/layouts.hpp"
#include "controller/model/routes.hpp"
#include "controller/service/restoration/holdups.hpp"
#include "controller/service/restoration/partition.hpp"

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

std::size_t talking_pairs(const Layouts& layouts) {
  std::size_t pairs = talking_pairs(layouts.main);
  for (const Layout& island : layouts.islands) pairs += talking_pairs(island);
  return pairs;
}

// Courses compare by this: first the sites that are cut off, then those that can talk to nobody.
std::pair<std::size_t, std::size_t> loss_of(const Course& course) {
  const std::size_t cut_off = course.cut_off.size();
  return {cut_off, cut_off - sites_on_islands(course.steps.back().islands)};
}

std::set<std::string> drained_links_in(const Network& network, const Reservations& reservations) {
  const Topology& topology = network.topology();
  std::set<std::string> links;
  for (const auto& [lane, rate] : reservations) {
    if (network.is_drained(lane)) links.insert(topology.link(topology.lane(lane).arc).name);
  }
  return links;
}

class CourseSearch {
 public:
  CourseSearch(const Draft& draft, const VpnRecord& record, Layouts from, OrderPtr order)
      : draft_(draft), record_(record), from_(std::move(from)), order_(std::move(order)) {}

  Course best() {
    std::optional<Course> best;
    for (const Leeway& leeway : leeways_for(draft_, record_)) {
      Course course = attempt(free_for(draft_, record_, leeway), leeway);
      if (best && loss_of(course) >= loss_of(*best)) continue;
      best = std::move(course);
      leeway_ = leeway;
      if (best->cut_off.empty()) break;
    }
    if (leeway_.may_use_suspects) leave_some_suspects(*best);
    if (!best->cut_off.empty()) name_drains(*best);
    return std::move(*best);
  }

 private:
  [[nodiscard]] Course attempt(const FreeCapacity& free, const Leeway& leeway) const {
    Vpn wanted = order_->in_force();
    if (leeway.max_delay_ms) wanted.constraints.max_delay_ms = leeway.max_delay_ms;
    Course course = serve_what_can_be(draft_, from_, wanted, free, record_.pending);
    course.order = order_;
    return course;
  }

  void leave_some_suspects(Course& best) const {
    const std::span<const LaneId> suspects = suspects_of(draft_, record_);
    const Topology& topology = draft_.network().topology();
    FreeCapacity free = free_for(draft_, record_, leeway_);
    std::set<LinkId> tried;
    for (auto suspect = suspects.rbegin(); suspect != suspects.rend(); ++suspect) {
      const LinkId link = link_of(topology.lane(*suspect).arc);
      if (tried.size() == most_suspects_tried || !tried.insert(link).second) continue;
      FreeCapacity without = free;
      for (const LaneId lane : suspects) {
        if (link_of(topology.lane(lane).arc) == link) without.close(lane);
      }
      Course course = attempt(without, leeway_);
      if (loss_of(course) > loss_of(best)) continue;
      best = std::move(course);
      free = std::move(without);
    }
  }

  // If sites are cut off only because of a drain, the operator is told which.
  void name_drains(Course& course) const {
    const Network& network = draft_.network();
    if (network.closed().size() == network.conditions().down.size()) return;
    FreeCapacity undrained = draft_.ledger().free_for(network, record_.booking);
    for (const LaneId lane : network.conditions().down) undrained.close(lane);
    for (const LaneId lane : record_.setbacks.avoided) undrained.close(lane);
    const Course other = attempt(undrained, leeway_);
    const std::set<std::string> links =
        drained_links_in(network, other.steps.back().main.plan.reservations);
    if (links.empty() || other.cut_off.size() >= course.cut_off.size()) return;
    for (CutOff& cut : course.cut_off) {
      if (std::ranges::count(other.cut_off, cut.site, &CutOff::site) > 0) continue;
      cut.reason = fmt::format("site {} can be served only over link {}, which is drained",
                               cut.site, *links.begin());
    }
  }

  const Draft& draft_;
  const VpnRecord& record_;
  const Layouts from_;
  const OrderPtr order_;
  Leeway leeway_;  // that the best course needs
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
bool try_take(Draft& draft, VpnRecord record, const Course& course,
              const std::function<bool(const Course&)>& is_worthwhile = {}) {
  const auto try_course = [&](Course each) {
    return (!is_worthwhile || is_worthwhile(each)) && try_divert(draft, record, std::move(each));
  };
  if (is_worthwhile && !is_worthwhile(course)) return false;
  record.former_drained_links.merge(drained_links_in(draft.network(), record.booking));
  if (try_course(course)) return true;

  Layouts step_back = base_of(record);
  step_back.main = working_part(draft.network(), step_back.main);
  for (Layout& island : step_back.islands) island = working_part(draft.network(), island);
  for (;;) {
    Course longer = CourseSearch(draft, record, step_back, course.order).best();
    longer.steps.insert(longer.steps.begin(), step_back);
    if (try_course(std::move(longer))) return true;
    if (step_back.islands.empty()) return false;
    step_back.islands.clear();
  }
}

Course best_course(const Draft& draft, const VpnRecord& record, const OrderPtr& order) {
  return CourseSearch(draft, record, base_of(record), order).best();
}

// Whether the course for a new order cuts off a site that the settled stage still serves.
bool is_worse_than_going_back(const Network& network, const VpnRecord& record,
                              const Course& course) {
  if (!record.has_served() || course.order == record.settled->order) return false;
  const Stage& settled = *record.settled;
  if (record.setbacks.is_moving || network.find(LaneStatus::down, settled.reservations())) {
    return false;
  }
  std::set<std::string_view> cut_off;
  for (const CutOff& cut : course.cut_off) cut_off.insert(cut.site);
  std::set<HoseId> lost;
  for (const Site& site : course.order->vpn.sites) {
    if (cut_off.contains(site.name)) lost.insert(site.hose);
  }
  return std::ranges::any_of(settled.layout.vpn.sites, [&](const Site& site) {
    return lost.contains(site.hose) && !is_isolated(network, site.pe);
  });
}

bool is_improvement(const Course& course, const Stage& goal) {
  const std::size_t pairs_before = talking_pairs(layouts_of(goal));
  const std::size_t pairs_after = talking_pairs(course.steps.back());
  // An island lasts only while the backbone is split. Then its room is for joining its sites again.
  const bool ends_island = course.steps.back().islands.size() < goal.islands.size();
  return ends_island || pairs_after > pairs_before ||
         (pairs_after == pairs_before && course.cut_off.size() < goal.cut_off.size());
}

bool names_a_drain(const std::vector<CutOff>& cut_off) {
  return std::ranges::any_of(
      cut_off, [](const CutOff& cut) { return cut.reason.ends_with(", which is drained"); });
}

// The same sites are cut off, but a drain has become the reason, or has ceased to be.
void update_reasons(Draft& draft, VpnRecord record, const std::vector<CutOff>& cut_off) {
  Stage stage = *record.settled;
  for (CutOff& cut : stage.cut_off) {
    const auto same = std::ranges::find(cut_off, cut.site, &CutOff::site);
    if (same != cut_off.end()) cut.reason = same->reason;
  }
  if (stage.cut_off == record.settled->cut_off) return;
  record.settled = std::make_shared<const Stage>(std::move(stage));
  record.standing = {record.settled};
  draft.put(std::move(record));
}

}  // namespace

std::optional<LaneId> dead_lane(const Network& network, const VpnRecord& record) {
  if (network.conditions().down.empty()) return std::nullopt;
  if (record.steps.empty()) return network.find(LaneStatus::down, record.settled->reservations());
  for (const StagePtr& step : record.steps) {
    if (auto lane = network.find(LaneStatus::down, step->reservations())) return lane;
  }
  return std::nullopt;
}

bool is_broken(const Network& network, const VpnRecord& record) {
  return dead_lane(network, record).has_value();
}

Layouts base_of(const VpnRecord& record) {
  return layouts_of(record.standing.empty() ? record.current() : *record.standing.front());
}

bool try_reroute(Draft& draft, VpnRecord record, const OrderPtr& order) {
  const Course course = best_course(draft, record, order);
  return try_take(draft, std::move(record), course);
}

bool try_move(Draft& draft, const VpnRecord& record, std::span<const LaneId> blamed) {
  const Reservations before = record.current().reservations();
  const auto is_worthwhile = [&](const Course& course) {
    const Layouts& goal = course.steps.back();
    if (talking_pairs(goal) < talking_pairs(layouts_of(record.last()))) return false;
    const Reservations after = Stage{.layout = goal.main, .islands = goal.islands}.reservations();
    return std::ranges::any_of(blamed, [&](LaneId lane) {
      return !rate_on(before, lane).is_zero() && rate_on(after, lane).is_zero();
    });
  };
  return try_take(draft, record, best_course(draft, record, record.last().order), is_worthwhile);
}

bool try_without(Draft& draft, VpnRecord record, NodeId silent_pe) {
  std::vector<NodeId>& pending = record.pending;
  const auto place = std::ranges::lower_bound(pending, silent_pe);
  if (place == pending.end() || *place != silent_pe) pending.insert(place, silent_pe);
  const Course course = best_course(draft, record, record.last().order);
  return try_take(draft, record, course, [silent_pe](const Course& each) {
    return std::ranges::count(each.steps.back().main.vpn.sites, silent_pe, &Site::pe) == 0;
  });
}

bool try_roll_back(Draft& draft, VpnRecord record, const std::string& cause) {
  const Stage& settled = *record.settled;
  record.setbacks.avoided.clear();
  record.setbacks.refusals = 0;
  const bool was_ordered = record.last().order->revision != settled.order->revision;
  if (was_ordered) record.reason = cause;

  Course course{settled.order, {base_of(record)}, settled.cut_off};
  if (course.steps.back() != layouts_of(settled)) course.steps.push_back(layouts_of(settled));
  if (!try_divert(draft, record, std::move(course))) {
    record.setbacks.is_moving = true;
    if (!try_reroute(draft, record, settled.order)) return false;
  }
  draft.note(record, "vpn.rolled_back", "stays as it was: " + cause);
  return true;
}

void restore(Draft& draft, const VpnRecord& record) {
  const std::optional<LaneId> lane = dead_lane(draft.network(), record);
  if (!lane) return;
  const std::string cause = draft.network().describe(*lane) + " is down";
  const Course course = best_course(draft, record, record.last().order);
  if (is_worse_than_going_back(draft.network(), record, course) &&
      try_roll_back(draft, record, cause)) {
    return;
  }
  if (try_take(draft, record, course)) {
    draft.note(record, "vpn.rerouted", "is rerouted: " + cause);
  } else if (!record.setbacks.retry_at) {
    retry_later(draft, record, cause + ", and there is no room to move");
  }
}

bool heal(Draft& draft, const VpnRecord& record) {
  const Stage& goal = record.last();
  const bool is_under_way = !record.steps.empty() && !record.setbacks.awaited;
  if (is_under_way || goal.cut_off.empty()) return false;
  const Course course = best_course(draft, record, goal.order);
  if (!try_take(draft, record, course,
                [&](const Course& it) { return is_improvement(it, goal); })) {
    const bool is_outdated = names_a_drain(course.cut_off) != names_a_drain(goal.cut_off);
    if (is_outdated && record.steps.empty()) update_reasons(draft, record, course.cut_off);
    return false;
  }

  VpnRecord healing = *draft.find(record.id);
  const std::size_t still_cut_off = healing.last().cut_off.size();
  if (still_cut_off < goal.cut_off.size()) {
    draft.note(record, "vpn.healing",
               fmt::format("is healing: {} of its sites can be served again",
                           goal.cut_off.size() - still_cut_off));
    return true;
  }
  // Islands come and go by the planner's word, which must not keep routers busy without a pause.
  draft.note(record, "vpn.rerouted", "is rerouted among its cut-off sites");
  back_off(healing.setbacks, draft.now());
  draft.put(std::move(healing));
  return true;
}

}  // namespace hydrant

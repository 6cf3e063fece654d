#include "controller/planner/change/partial_admission.hpp"

#include <algorithm>

#include "controller/planner/refusal/unservable_sites.hpp"
#include "controller/planner/vpn/attempt.hpp"
#include "controller/planner/vpn/shortage.hpp"
#include "controller/planner/vpn/tree_specs.hpp"

namespace hydrant::planning {
namespace {

// Taking sites back ends after this many plans, or fewer for a VPN that is slow to plan.
constexpr std::size_t most_tries = 48;
constexpr std::size_t fewest_tries = 12;
constexpr std::size_t few_sites = 10;

class SiteSelection {
 public:
  SiteSelection(const PlanRequest& request, const Layout& current)
      : request_(request),
        vpn_(request.vpn),
        current_(current),
        is_served_(vpn_.sites.size(), true),
        reasons_(vpn_.sites.size()),
        tries_left_(vpn_.sites.size() <= most_tries ? most_tries : fewest_tries) {}

  PartialAdmission run() {
    for (UnservableSite& unservable : find_unservable_sites(request_)) {
      is_served_[unservable.site.value()] = false;
      reasons_[unservable.site.value()] = std::move(unservable.reason);
    }
    const std::vector<std::optional<SiteId>> served_now = matching_sites(vpn_, current_.vpn);
    std::vector<SiteId> newcomers;
    for (const SiteId id : vpn_.site_ids()) {
      if (is_served_[id.value()] && !served_now[id.value()]) newcomers.push_back(id);
    }
    mark(newcomers, false);
    readmit(drop_until_fit());
    // Spokes are of no use without a hub, and small sites leave room for more.
    std::ranges::stable_sort(newcomers, {}, [&](SiteId id) {
      return std::pair(vpn_.site(id).role, vpn_.site(id).send + vpn_.site(id).receive);
    });
    readmit(newcomers);

    PartialAdmission admission{.served = std::move(served_)};
    for (const SiteId id : vpn_.site_ids()) {
      if (is_served_[id.value()]) continue;
      admission.cut_off.push_back({vpn_.site(id).name, std::move(reasons_[id.value()])});
    }
    return admission;
  }

 private:
  struct Failure {
    std::string reason;
    std::vector<SiteId> drop_order;  // of the whole VPN
  };

  void mark(std::span<const SiteId> sites, bool is_served) {
    for (const SiteId id : sites) is_served_[id.value()] = is_served;
  }

  void leave_out(std::span<const SiteId> sites, const Failure& failure) {
    mark(sites, false);
    for (const SiteId id : sites) {
      reasons_[id.value()] =
          fmt::format("there is no room for site {}: {}", vpn_.site(id).name, failure.reason);
    }
  }

  // Plans for the sites that are marked, and keeps the result if it fits.
  std::optional<Failure> try_marked() {
    Vpn vpn = with_sites(vpn_, is_served_);
    const PlanRequest request = request_.with_quick_effort(vpn);
    Attempt attempt = plan_incrementally(request, served_.plan.trees.empty() ? current_ : served_);
    if (!attempt.fits && !attempt.cut) attempt = plan_from_scratch(request);
    if (attempt.fits) {
      served_ = {std::move(vpn), std::move(*attempt.plan)};
      return std::nullopt;
    }

    std::vector<SiteId> marked;
    for (const SiteId id : vpn_.site_ids()) {
      if (is_served_[id.value()]) marked.push_back(id);
    }
    if (!attempt.plan) return Failure{"no routes were found that meet the constraints", marked};
    const std::vector<Shortage> shortages = shortages_of(attempt.plan->reservations, request.free);
    Failure failure{describe(request.topology, vpn, shortages.front())};
    for (const SiteId id : rank_sites_to_drop(request.topology, vpn, *attempt.plan, shortages)) {
      failure.drop_order.push_back(marked[id.value()]);
    }
    return failure;
  }

  // Leaves sites out until the others fit: one at a time at first, and then ever more. Returns
  // them with the least troublesome first.
  std::vector<SiteId> drop_until_fit() {
    std::vector<SiteId> dropped;
    while (const std::optional<Failure> failure = try_marked()) {
      if (const std::optional<SiteId> last = drop_single_site(*failure)) {
        dropped.push_back(*last);
        break;
      }
      const std::size_t count = 1 + std::min(dropped.size() / 3, failure->drop_order.size() / 2);
      const auto sites = std::span(failure->drop_order).first(count);
      leave_out(sites, *failure);
      dropped.insert(dropped.end(), sites.begin(), sites.end());
    }
    std::ranges::reverse(dropped);
    return dropped;
  }

  // The blame goes by routes that may change, so in a small VPN the runners-up are tried too.
  std::optional<SiteId> drop_single_site(const Failure& failure) {
    if (failure.drop_order.size() > few_sites) return std::nullopt;
    for (const SiteId& site : std::span(failure.drop_order).first(failure.drop_order.size() - 1)) {
      leave_out({&site, 1}, failure);
      if (!try_marked()) return site;
      mark({&site, 1}, true);
    }
    return std::nullopt;
  }

  // Tries all of them, then each half, and so on.
  void readmit(std::span<const SiteId> sites) {
    if (sites.empty()) return;
    mark(sites, true);
    const std::optional<Failure> failure = try_marked();
    if (!failure) return;
    leave_out(sites, *failure);
    if (sites.size() == 1 || tries_left_ == 0) return;
    --tries_left_;
    readmit(sites.first(sites.size() / 2));
    readmit(sites.subspan(sites.size() / 2));
  }

  const PlanRequest& request_;
  const Vpn& vpn_;
  const Layout& current_;
  std::vector<bool> is_served_;
  std::vector<std::string> reasons_;
  Layout served_;
  std::size_t tries_left_;
};

}  // namespace

PartialAdmission admit_partially(const PlanRequest& request, const Layout& current) {
  return SiteSelection(request, current).run();
}

}  // namespace hydrant::planning

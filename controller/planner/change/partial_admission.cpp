#include "controller/planner/change/partial_admission.hpp"

#include <algorithm>

#include "controller/planner/refusal/unservable_sites.hpp"
#include "controller/planner/vpn/attempt.hpp"
#include "controller/planner/vpn/shortage.hpp"
#include "controller/planner/vpn/tree_specs.hpp"

namespace hydrant::planning {
namespace {

// The most times that `readmit` may split a group of sites. Each split takes two more plans, so a
// large VPN, which is slow to plan, gets fewer splits.
constexpr std::size_t most_splits = 48;
constexpr std::size_t most_splits_if_large = 12;

// In a VPN of up to this many sites, each site is tried as the only one to drop.
constexpr std::size_t few_sites = 10;

// A greedy choice of sites, in four phases:
//
// 1. Cut off the sites that could not be served however much capacity were free.
// 2. Of the sites that `current` serves, drop those that overload links most, until the rest fit.
// 3. Readmit those of the dropped sites that fit after all.
// 4. Admit as many *newcomers* as fit. These are the sites that `current` does not serve.
class SiteSelection {
 public:
  SiteSelection(const PlanRequest& request, const Layout& current)
      : request_(request),
        vpn_(request.vpn),
        current_(current),
        is_served_(vpn_.sites.size(), true),
        reasons_(vpn_.sites.size()),
        splits_left_(vpn_.sites.size() <= most_splits ? most_splits : most_splits_if_large) {}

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
    // Hubs come first, as spokes cannot talk without one. Small sites come before large ones, as
    // they leave room for more.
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
  // Why the sites that `is_served_` marks do not fit, and in which order to drop them.
  struct Failure {
    std::string reason;
    std::vector<SiteId> drop_order;  // these IDs refer to `vpn_`, which has all the sites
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

  // Plans for the sites that `is_served_` marks. If they fit, it keeps the plan and
  // returns nothing.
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

  // Drops sites until the others fit: one at a time at first, and then in ever larger groups.
  // Returns the dropped sites in reverse order, so the one that added least to the overload
  // is first.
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

  // Looks for one site without which the rest fit. `drop_order` was worked out on routes that may
  // change once a site is gone, so the sites are tried in turn.
  std::optional<SiteId> drop_single_site(const Failure& failure) {
    if (failure.drop_order.size() > few_sites) return std::nullopt;
    for (const SiteId& site : std::span(failure.drop_order).first(failure.drop_order.size() - 1)) {
      leave_out({&site, 1}, failure);
      const bool fits = !try_marked().has_value();
      if (fits) return site;
      mark({&site, 1}, true);
    }
    return std::nullopt;
  }

  // Tries to serve all of these sites too. If they do not fit, it tries each half in the same way.
  void readmit(std::span<const SiteId> sites) {
    if (sites.empty()) return;
    mark(sites, true);
    const std::optional<Failure> failure = try_marked();
    if (!failure) return;
    leave_out(sites, *failure);
    if (sites.size() == 1 || splits_left_ == 0) return;
    --splits_left_;
    readmit(sites.first(sites.size() / 2));
    readmit(sites.subspan(sites.size() / 2));
  }

  const PlanRequest& request_;
  const Vpn& vpn_;
  const Layout& current_;
  // Indexed by SiteId, this marks the sites that the next plan is to include.
  std::vector<bool> is_served_;
  // Indexed by SiteId, this says why each site was last left out.
  std::vector<std::string> reasons_;
  // The last layout that fitted.
  Layout served_;
  std::size_t splits_left_;
};

}  // namespace

PartialAdmission admit_partially(const PlanRequest& request, const Layout& current) {
  return SiteSelection(request, current).run();
}

}  // namespace hydrant::planning

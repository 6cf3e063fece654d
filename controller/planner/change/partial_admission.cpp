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

class Selection {
 public:
  Selection(const Request& request, const Layout& current)
      : request_(request),
        vpn_(request.vpn),
        current_(current),
        is_served_(vpn_.sites.size(), true),
        reasons_(vpn_.sites.size()),
        tries_left_(vpn_.sites.size() <= most_tries ? most_tries : fewest_tries) {}

  Triage run() {
    for (Stranded& stranded : find_stranded(request_)) {
      is_served_[stranded.site.value()] = false;
      reasons_[stranded.site.value()] = std::move(stranded.reason);
    }
    const std::vector<std::optional<SiteId>> served_now = counterparts(vpn_, current_.vpn);
    std::vector<SiteId> newcomers;
    for (const SiteId id : vpn_.site_ids()) {
      if (is_served_[id.value()] && !served_now[id.value()]) newcomers.push_back(id);
    }
    mark(newcomers, false);
    take_back(shed());
    // Spokes are of no use without a hub, and small sites leave room for more.
    std::ranges::stable_sort(newcomers, {}, [&](SiteId id) {
      return std::pair(vpn_.site(id).role, vpn_.site(id).send + vpn_.site(id).receive);
    });
    take_back(newcomers);

    Triage triage{.served = std::move(served_)};
    for (const SiteId id : vpn_.site_ids()) {
      if (is_served_[id.value()]) continue;
      triage.cut_off.push_back({vpn_.site(id).name, std::move(reasons_[id.value()])});
    }
    return triage;
  }

 private:
  struct Failure {
    std::string reason;
    std::vector<SiteId> in_the_way;  // of the whole VPN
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
    const Request request = request_.quickly_for(vpn);
    Attempt attempt = attempt_after(request, served_.plan.trees.empty() ? current_ : served_);
    if (!attempt.fits && !attempt.cut) attempt = attempt_afresh(request);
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
    for (const SiteId id : most_in_the_way(request.topology, vpn, *attempt.plan, shortages)) {
      failure.in_the_way.push_back(marked[id.value()]);
    }
    return failure;
  }

  // Leaves sites out until the others fit: one at a time at first, and then ever more. Returns
  // them with the least troublesome first.
  std::vector<SiteId> shed() {
    std::vector<SiteId> shed;
    while (const std::optional<Failure> failure = try_marked()) {
      if (const std::optional<SiteId> last = one_that_suffices(*failure)) {
        shed.push_back(*last);
        break;
      }
      const std::size_t count = 1 + std::min(shed.size() / 3, failure->in_the_way.size() / 2);
      const auto sites = std::span(failure->in_the_way).first(count);
      leave_out(sites, *failure);
      shed.insert(shed.end(), sites.begin(), sites.end());
    }
    std::ranges::reverse(shed);
    return shed;
  }

  // The blame goes by routes that may change, so in a small VPN the runners-up are tried too.
  std::optional<SiteId> one_that_suffices(const Failure& failure) {
    if (failure.in_the_way.size() > few_sites) return std::nullopt;
    for (const SiteId& site : std::span(failure.in_the_way).first(failure.in_the_way.size() - 1)) {
      leave_out({&site, 1}, failure);
      if (!try_marked()) return site;
      mark({&site, 1}, true);
    }
    return std::nullopt;
  }

  // Tries all of them, then each half, and so on.
  void take_back(std::span<const SiteId> sites) {
    if (sites.empty()) return;
    mark(sites, true);
    const std::optional<Failure> failure = try_marked();
    if (!failure) return;
    leave_out(sites, *failure);
    if (sites.size() == 1 || tries_left_ == 0) return;
    --tries_left_;
    take_back(sites.first(sites.size() / 2));
    take_back(sites.subspan(sites.size() / 2));
  }

  const Request& request_;
  const Vpn& vpn_;
  const Layout& current_;
  std::vector<bool> is_served_;
  std::vector<std::string> reasons_;
  Layout served_;
  std::size_t tries_left_;
};

}  // namespace

Triage triage(const Request& request, const Layout& current) {
  return Selection(request, current).run();
}

}  // namespace hydrant::planning

#include "controller/planner/refusal/unservable_sites.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "controller/planner/graph/connectivity.hpp"

namespace hydrant::planning {
namespace {

// Returns the delay of each arc, or infinity if the arc is forbidden.
std::vector<double> delays_on(const ArcCosts& arc_costs) {
  std::vector<double> delays;
  for (Arc arc = 0; arc < arc_costs.price.size(); ++arc) {
    delays.push_back(arc_costs.is_forbidden(arc) ? infinity : arc_costs.graph->delay(arc));
  }
  return delays;
}

// Lists the pairs of sites that talk but have no route, and then removes sites until no such pair
// is left. Removing the fewest is the vertex cover problem, so the choice is greedy: the site that
// cannot reach the largest share of its partners goes first.
class UnservableSiteSearch {
 public:
  explicit UnservableSiteSearch(const PlanRequest& request)
      : request_(request),
        vpn_(request.vpn),
        count_(vpn_.sites.size()),
        delays_(delays_on(request.arc_costs)),
        unexcluded_delays_(
            delays_on(make_arc_costs(request.graph, {}, request.free, Objective::cost))),
        paths_(request.graph),
        lacks_route_(count_ * count_),
        status_(count_) {
    find_pairs_without_route();
    for (const SiteId site : vpn_.site_ids()) count_as_partner(site, +1);
  }

  std::vector<UnservableSite> run() {
    std::vector<UnservableSite> unservable;
    while (!status_.empty()) {
      const auto worst = std::ranges::max_element(status_, {}, &SiteStatus::rank);
      if (worst->is_removed || worst->unreachable_partners == 0) break;
      const SiteId site(worst - status_.begin());
      unservable.push_back(explain(site));
      worst->is_removed = true;
      count_as_partner(site, -1);
    }
    return unservable;
  }

 private:
  struct SiteStatus {
    int partners = 0;
    int unreachable_partners = 0;
    bool is_spoke = false;
    bool is_linked = false;  // whether the site's PE has a link that may be used
    std::uint32_t site = 0;
    bool is_removed = false;

    // The site with the highest rank is removed next.
    [[nodiscard]] std::tuple<bool, double, bool, int, bool, std::uint32_t> rank() const {
      const double share =
          unreachable_partners == 0 ? 0 : static_cast<double>(unreachable_partners) / partners;
      return {!is_removed, share, !is_linked, unreachable_partners, is_spoke, site};
    }
  };

  [[nodiscard]] bool lacks_route(SiteId from, SiteId to) const {
    return lacks_route_[from.value() * count_ + to.value()];
  }

  // Senders on the same PE share one search. Without a bound on delay, so do all senders in the
  // same strongly connected component.
  void find_pairs_without_route() {
    const ArcCosts& arc_costs = request_.arc_costs;
    const std::vector<std::uint32_t> component = strong_components(request_.graph, arc_costs.price);
    std::map<std::uint32_t, std::vector<SiteId>> senders_by_search;
    for (const SiteId id : vpn_.site_ids()) {
      const Vertex pe = vpn_.site(id).pe.value();
      senders_by_search[arc_costs.has_delay_bound() ? pe : component[pe]].push_back(id);
      status_[id.value()] = {.is_spoke = vpn_.site(id).role == SiteRole::spoke,
                             .is_linked = std::ranges::any_of(
                                 request_.graph.hops_from(pe),
                                 [&](Hop hop) { return !arc_costs.is_forbidden(hop.arc); }),
                             .site = id.value()};
    }
    for (const auto& [key, senders] : senders_by_search) {
      paths_.from(vpn_.site(senders.front()).pe.value(), delays_);
      for (const SiteId to : vpn_.site_ids()) {
        const double delay = paths_.distance(vpn_.site(to).pe.value());
        if (delay != infinity && delay <= arc_costs.max_delay_ms) continue;
        for (const SiteId from : senders) {
          lacks_route_[from.value() * count_ + to.value()] = talks(vpn_.site(from), vpn_.site(to));
        }
      }
    }
  }

  // Adds a site to the other sites' counts of partners if `sign` is +1, and takes it out if `sign`
  // is -1.
  void count_as_partner(SiteId site, int sign) {
    for (const SiteId other : vpn_.site_ids()) {
      const Site& a = vpn_.site(site);
      const Site& b = vpn_.site(other);
      if (talks(a, b) || talks(b, a)) status_[other.value()].partners += sign;
      if (lacks_route(site, other) || lacks_route(other, site)) {
        status_[other.value()].unreachable_partners += sign;
      }
    }
  }

  // Says why a site cannot be served, by naming one partner to or from which it has no route.
  UnservableSite explain(SiteId site) {
    SiteId partner;
    while (status_[partner.value()].is_removed ||
           !(lacks_route(site, partner) || lacks_route(partner, site))) {
      partner = partner.next();
    }
    const Site& from = vpn_.site(lacks_route(partner, site) ? partner : site);
    const Site& to = vpn_.site(lacks_route(partner, site) ? site : partner);
    const auto unservable = [&](Obstacle obstacle, const std::string& why) {
      return UnservableSite{site, obstacle, fmt::format("site {} {}", vpn_.site(site).name, why)};
    };
    const std::string way =
        fmt::format("from {} at {} to {} at {}", from.name, request_.topology.node(from.pe).name,
                    to.name, request_.topology.node(to.pe).name);
    if (const double delay = least_delay(from, to, delays_); delay != infinity) {
      return unservable(Obstacle::delay,
                        fmt::format("is too far: the fastest route {} takes {:.6g} ms, and "
                                    "max_delay_ms is {}",
                                    way, delay, *vpn_.constraints.max_delay_ms));
    }
    if (least_delay(from, to, unexcluded_delays_) != infinity) {
      return unservable(
          Obstacle::exclusion,
          fmt::format("is out of reach: every route {} is barred by {}", way, exclusions()));
    }
    return unservable(Obstacle::reach,
                      fmt::format("is out of reach: no working route leads {}", way));
  }

  double least_delay(const Site& from, const Site& to, std::span<const double> delays) {
    const Vertex target = to.pe.value();
    paths_.from(from.pe.value(), delays, {&target, 1});
    return paths_.distance(target);
  }

  // Names the fields of the constraints that exclude something.
  [[nodiscard]] std::string exclusions() const {
    std::string fields;
    const auto add = [&](const std::vector<std::string>& names, const char* field) {
      if (!names.empty()) fields += (fields.empty() ? "" : " or ") + std::string(field);
    };
    add(vpn_.constraints.exclude_links, "exclude_links");
    add(vpn_.constraints.exclude_nodes, "exclude_nodes");
    add(vpn_.constraints.exclude_groups, "exclude_groups");
    return fields;
  }

  const PlanRequest& request_;
  const Vpn& vpn_;
  std::size_t count_;
  std::vector<double> delays_;
  // The delay of each open arc, including the arcs that the VPN excludes.
  std::vector<double> unexcluded_delays_;
  ShortestPaths paths_;
  // A matrix with a row for each sender and a column for each receiver.
  std::vector<bool> lacks_route_;
  std::vector<SiteStatus> status_;
};

}  // namespace

std::vector<UnservableSite> find_unservable_sites(const PlanRequest& request) {
  return UnservableSiteSearch(request).run();
}

}  // namespace hydrant::planning

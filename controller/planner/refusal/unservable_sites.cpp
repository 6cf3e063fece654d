#include "controller/planner/refusal/unservable_sites.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "controller/planner/graph/connectivity.hpp"

namespace hydrant::planning {
namespace {

std::vector<double> delays_on(const Terrain& terrain) {
  std::vector<double> delays;
  for (Arc arc = 0; arc < terrain.price.size(); ++arc) {
    delays.push_back(terrain.is_barred(arc) ? infinity : terrain.graph->delay(arc));
  }
  return delays;
}

class StrandedSearch {
 public:
  explicit StrandedSearch(const Request& request)
      : request_(request),
        vpn_(request.vpn),
        count_(vpn_.sites.size()),
        delays_(delays_on(request.terrain)),
        unexcluded_delays_(delays_on(survey(request.graph, {}, request.free, Objective::cost))),
        paths_(request.graph),
        lacks_route_(count_ * count_),
        standing_(count_) {
    find_pairs_without_route();
    for (const SiteId site : vpn_.site_ids()) count_in(site, +1);
  }

  // Takes out the site that has lost the largest share of its partners, until none has lost any.
  std::vector<Stranded> run() {
    std::vector<Stranded> stranded;
    while (!standing_.empty()) {
      const auto worst = std::ranges::max_element(standing_, {}, &Standing::rank);
      if (worst->is_out || worst->lost == 0) break;
      const SiteId site(worst - standing_.begin());
      stranded.push_back(explain(site));
      worst->is_out = true;
      count_in(site, -1);
    }
    return stranded;
  }

 private:
  struct Standing {
    int partners = 0;
    int lost = 0;
    bool is_spoke = false;
    bool is_linked = false;  // its PE has a link that may be used
    std::uint32_t site = 0;
    bool is_out = false;

    [[nodiscard]] std::tuple<bool, double, bool, int, bool, std::uint32_t> rank() const {
      const double share = lost == 0 ? 0 : static_cast<double>(lost) / partners;
      return {!is_out, share, !is_linked, lost, is_spoke, site};
    }
  };

  [[nodiscard]] bool lacks_route(SiteId from, SiteId to) const {
    return lacks_route_[from.value() * count_ + to.value()];
  }

  // Senders on one PE share a search, and without a bound on delay so does a whole component.
  void find_pairs_without_route() {
    const Terrain& terrain = request_.terrain;
    const std::vector<std::uint32_t> component = strong_components(request_.graph, terrain.price);
    std::map<std::uint32_t, std::vector<SiteId>> alike;
    for (const SiteId id : vpn_.site_ids()) {
      const Vertex pe = vpn_.site(id).pe.value();
      alike[terrain.limits_delay() ? pe : component[pe]].push_back(id);
      standing_[id.value()] = {
          .is_spoke = vpn_.site(id).role == SiteRole::spoke,
          .is_linked = std::ranges::any_of(request_.graph.hops_from(pe),
                                           [&](Hop hop) { return !terrain.is_barred(hop.arc); }),
          .site = id.value()};
    }
    for (const auto& [key, senders] : alike) {
      paths_.from(vpn_.site(senders.front()).pe.value(), delays_);
      for (const SiteId to : vpn_.site_ids()) {
        const double delay = paths_.distance(vpn_.site(to).pe.value());
        if (delay != infinity && delay <= terrain.max_delay_ms) continue;
        for (const SiteId from : senders) {
          lacks_route_[from.value() * count_ + to.value()] = talks(vpn_.site(from), vpn_.site(to));
        }
      }
    }
  }

  void count_in(SiteId site, int sign) {
    for (const SiteId other : vpn_.site_ids()) {
      const Site& a = vpn_.site(site);
      const Site& b = vpn_.site(other);
      if (talks(a, b) || talks(b, a)) standing_[other.value()].partners += sign;
      if (lacks_route(site, other) || lacks_route(other, site)) {
        standing_[other.value()].lost += sign;
      }
    }
  }

  Stranded explain(SiteId site) {
    SiteId partner;
    while (standing_[partner.value()].is_out ||
           !(lacks_route(site, partner) || lacks_route(partner, site))) {
      partner = partner.next();
    }
    const Site& from = vpn_.site(lacks_route(partner, site) ? partner : site);
    const Site& to = vpn_.site(lacks_route(partner, site) ? site : partner);
    const auto stranded = [&](Obstacle obstacle, const std::string& why) {
      return Stranded{site, obstacle, fmt::format("site {} {}", vpn_.site(site).name, why)};
    };
    const std::string way =
        fmt::format("from {} at {} to {} at {}", from.name, request_.topology.node(from.pe).name,
                    to.name, request_.topology.node(to.pe).name);
    if (const double delay = least_delay(from, to, delays_); delay != infinity) {
      return stranded(Obstacle::delay,
                      fmt::format("is too far: the fastest route {} takes {:.6g} ms, and "
                                  "max_delay_ms is {}",
                                  way, delay, *vpn_.constraints.max_delay_ms));
    }
    if (least_delay(from, to, unexcluded_delays_) != infinity) {
      return stranded(
          Obstacle::exclusion,
          fmt::format("is out of reach: every route {} is barred by {}", way, exclusions()));
    }
    return stranded(Obstacle::reach,
                    fmt::format("is out of reach: no working route leads {}", way));
  }

  double least_delay(const Site& from, const Site& to, std::span<const double> delays) {
    const Vertex target = to.pe.value();
    paths_.from(from.pe.value(), delays, {&target, 1});
    return paths_.distance(target);
  }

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

  const Request& request_;
  const Vpn& vpn_;
  std::size_t count_;
  std::vector<double> delays_;
  std::vector<double> unexcluded_delays_;
  ShortestPaths paths_;
  std::vector<bool> lacks_route_;  // by sender and receiver
  std::vector<Standing> standing_;
};

}  // namespace

std::vector<Stranded> find_stranded(const Request& request) {
  return StrandedSearch(request).run();
}

}  // namespace hydrant::planning

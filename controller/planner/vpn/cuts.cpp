#include "controller/planner/vpn/cuts.hpp"

#include <algorithm>
#include <set>

#include "controller/model/hose_rule.hpp"
#include "controller/planner/graph/connectivity.hpp"
#include "controller/planner/vpn/shortage.hpp"

namespace hydrant::planning {
namespace {

constexpr std::size_t most_senders_tried = 16;
constexpr std::size_t most_shortages_tried = 3;

using Sites = std::vector<const Site*>;

HoseSums hoses_of(const Sites& sites) {
  HoseSums sum;
  for (const Site* site : sites) sum += HoseSums::of(*site);
  return sum;
}

// The least that a model must reserve on all the links of a cut together, for the traffic from the
// senders on one side to the receivers on the other.
Bandwidth needed_between(Model model, const Sites& senders, const Sites& receivers) {
  const HoseSums from = hoses_of(senders);
  const HoseSums to = hoses_of(receivers);
  if (model == Model::vpn_specific) {
    // Every pair that talks has a hub at one end, so the hoses of the hubs bound the traffic too.
    return std::min(reservation_between(from, to), from.hub_send + to.hub_receive);
  }
  Bandwidth sum;
  if (model == Model::sink_tree) {
    for (const Site* receiver : receivers) {
      sum += reservation_between(from, HoseSums::of(*receiver));
    }
  } else if (model == Model::hose_specific) {
    for (const Site* sender : senders) sum += reservation_between(HoseSums::of(*sender), to);
  } else {
    for (const Site* sender : senders) {
      for (const Site* receiver : receivers) {
        if (talks(*sender, *receiver)) sum += std::min(sender->send, receiver->receive);
      }
    }
  }
  return sum;
}

std::string names_of(const Sites& sites) {
  if (sites.size() == 1) return "site " + sites[0]->name;
  if (sites.size() == 2) return fmt::format("sites {} and {}", sites[0]->name, sites[1]->name);
  return fmt::format("sites {}, {} and {} more", sites[0]->name, sites[1]->name, sites.size() - 2);
}

// Tries one cut after another, and keeps the one whose free capacity is the smallest share of what
// the VPN needs across it.
class CutSearch {
 public:
  explicit CutSearch(const PlanRequest& request)
      : request_(request), graph_(request.graph), usable_(graph_.arc_count()) {
    for (const LaneId lane : request.topology.lane_ids()) {
      const Arc arc = graph_.arc_of(lane);
      if (request.arc_costs.is_forbidden(arc)) continue;
      const Bandwidth free = std::max(request.free.on(lane), Bandwidth());
      // A sharing group must fit on one lane of a bundle, while several groups can use them all.
      const bool is_one_group = request.vpn.model == Model::vpn_specific;
      usable_[arc] = is_one_group ? std::max(usable_[arc], free) : usable_[arc] + free;
    }
  }

  // Traffic between two sites is never split, so each pair needs one route that is wide enough.
  void try_single_routes() {
    Sites senders;
    for (const Site& site : request_.vpn.sites) senders.push_back(&site);
    std::ranges::stable_sort(senders, std::greater(), &Site::send);
    senders.resize(std::min(senders.size(), most_senders_tried));
    std::vector<double> residual = request_.arc_costs.residual;
    for (Arc arc = 0; arc < residual.size(); ++arc) {
      if (request_.arc_costs.is_forbidden(arc)) residual[arc] = 0;
    }
    for (const Site* from : senders) {
      const std::vector<double> width = widest_paths(graph_, residual, from->pe.value());
      for (const Site& to : request_.vpn.sites) {
        if (!talks(*from, to)) continue;
        const Bandwidth needed = std::min(from->send, to.receive);
        const auto free = Bandwidth::from_kbps(static_cast<std::int64_t>(width[to.pe.value()]));
        if (!is_narrowest(needed, free)) continue;
        cut_.share = share_of(needed, free);
        cut_.reason = fmt::format("site {} may send {} Mbit/s to {}, and no route has more than {}",
                                  from->name, mbps_text(needed), to.name, mbps_text(free));
      }
    }
  }

  // Tries the links that leave each PE, and those that enter it.
  void try_each_pe() {
    std::set<NodeId> pes;
    for (const Site& site : request_.vpn.sites) pes.insert(site.pe);
    for (const NodeId pe : pes) {
      Bandwidth out;
      Bandwidth in;
      for (const Hop hop : graph_.hops_from(pe.value())) {
        out += usable_[hop.arc];
        in += usable_[reverse(hop.arc)];
      }
      try_cut(out, [&](NodeId node) { return node == pe; });
      try_cut(in, [&](NodeId node) { return node != pe; });
    }
  }

  // Tries the minimum cuts between the senders and the receivers that use an overloaded lane. If no
  // cut is known after that, it tries the minimum cuts between the two ends of the lane.
  void try_around(const Plan& plan, const Shortage& shortage) {
    if (cut_.share <= shortage.share_that_fits()) return;
    std::vector<Bandwidth> supply(graph_.vertex_count());
    std::vector<Bandwidth> demand(graph_.vertex_count());
    const std::vector<SiteContribution> contributions =
        contributions_to(request_.topology, request_.vpn, plan, shortage.lane);
    for (const SiteId id : request_.vpn.site_ids()) {
      supply[request_.vpn.site(id).pe.value()] += contributions[id.value()].send;
      demand[request_.vpn.site(id).pe.value()] += contributions[id.value()].receive;
    }
    try_minimum_cuts(supply, demand);
    if (!cut_.reason.empty()) return;
    constexpr auto unlimited = Bandwidth::from_kbps(std::int64_t{1} << 50);
    const Arc arc = graph_.arc_of(shortage.lane);
    std::ranges::fill(supply, Bandwidth());
    std::ranges::fill(demand, Bandwidth());
    supply[graph_.tail(arc)] = unlimited;
    demand[graph_.head(arc)] = unlimited;
    try_minimum_cuts(supply, demand);
  }

  [[nodiscard]] std::optional<Cut> narrowest() const {
    return cut_.reason.empty() ? std::nullopt : std::optional(cut_);
  }

 private:
  void try_minimum_cuts(std::span<const Bandwidth> supply, std::span<const Bandwidth> demand) {
    for (const std::vector<bool>& sends : minimum_cuts(graph_, usable_, supply, demand)) {
      Bandwidth free;
      for (Arc arc = 0; arc < usable_.size(); ++arc) {
        if (sends[graph_.tail(arc)] && !sends[graph_.head(arc)]) free += usable_[arc];
      }
      try_cut(free, [&](NodeId node) { return sends[node.value()]; });
    }
  }

  template <typename IsSending>
  void try_cut(Bandwidth free, IsSending&& is_sending) {
    Sites senders;
    Sites receivers;
    for (const Site& site : request_.vpn.sites) {
      Sites& side = is_sending(site.pe) ? senders : receivers;
      side.push_back(&site);
    }
    const Bandwidth needed = needed_between(request_.vpn.model, senders, receivers);
    if (!is_narrowest(needed, free)) return;
    cut_.share = share_of(needed, free);
    cut_.reason =
        fmt::format("{} Mbit/s must get from {} to {}, and the links between have {}",
                    mbps_text(needed), names_of(senders), names_of(receivers), mbps_text(free));
  }

  static double share_of(Bandwidth needed, Bandwidth free) {
    return as_kbps(free) / as_kbps(needed);
  }

  [[nodiscard]] bool is_narrowest(Bandwidth needed, Bandwidth free) const {
    return needed > free && share_of(needed, free) < cut_.share;
  }

  const PlanRequest& request_;
  const NetworkGraph& graph_;
  // The free bandwidth that the VPN can use on each arc.
  std::vector<Bandwidth> usable_;
  Cut cut_;
};

}  // namespace

std::optional<Cut> find_cut(const PlanRequest& request, const Plan& closest) {
  CutSearch search(request);
  search.try_single_routes();
  search.try_each_pe();
  const std::vector<Shortage> shortages = shortages_of(closest.reservations, request.free);
  for (std::size_t at = 0; at < std::min(shortages.size(), most_shortages_tried); ++at) {
    search.try_around(closest, shortages[at]);
  }
  return search.narrowest();
}

}  // namespace hydrant::planning

#include "controller/planner/vpn/vpn_graph.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <utility>

#include "controller/planner/graph/path_search.hpp"
#include "controller/planner/vpn/lane_choice.hpp"
#include "controller/planner/vpn/negotiated_congestion.hpp"

namespace hydrant::planning {
namespace {

// Above this many pairs of a sender and a sink, the trees are left as they came.
constexpr std::size_t most_pairs = 300'000;

// A route that adds nothing to any reservation should still be short.
constexpr double length_weight = 1e-3;

// The sites of one role on one PE receive by the same routes, so they are routed as one site.
std::vector<Site> sinks_of(const Vpn& vpn) {
  std::map<std::pair<NodeId, SiteRole>, Bandwidth> receive;
  for (const Site& site : vpn.sites) receive[{site.pe, site.role}] += site.receive;
  std::vector<Site> sinks;
  for (const auto& [place, rate] : receive) {
    if (!rate.is_zero())
      sinks.push_back({.pe = place.first, .receive = rate, .role = place.second});
  }
  std::ranges::stable_sort(sinks, std::greater(), &Site::receive);
  return sinks;
}

// Moves every tree onto the component that suits the whole VPN's load on each bundle.
std::vector<Tree> on_common_lanes(const Request& request, std::vector<Tree> trees,
                                  std::span<const LaneId> familiar) {
  const Graph& graph = request.graph;
  if (!graph.has_bundles()) return trees;
  std::vector<LaneId> chosen;
  for (const ArcId arc : request.topology.arc_ids()) {
    chosen.push_back(*request.topology.lanes_of(arc).begin());
  }
  const auto move_to_chosen = [&] {
    for (Tree& tree : trees) {
      for (LaneId& lane : tree.lanes) lane = chosen[graph.arc_of(lane)];
    }
  };
  move_to_chosen();
  for (const auto& [lane, rate] : reservations_of(request.topology, request.vpn, trees)) {
    const Arc arc = graph.arc_of(lane);
    chosen[arc] = choose_lane(graph, request.free, arc, rate, familiar);
  }
  move_to_chosen();
  return trees;
}

class VpnGraph final : public Negotiation {
 public:
  VpnGraph(const Request& request, std::vector<Tree> trees, std::vector<Site> sinks, Routes routes)
      : Negotiation(request),
        graph_(request.graph),
        trees_(std::move(trees)),
        sinks_(std::move(sinks)),
        routes_(routes),
        uses_(graph_.arc_count()),
        arrival_(graph_.vertex_count()),
        position_(graph_.vertex_count(), none),
        search_(graph_) {
    for (const Tree& tree : trees_) book(tree, +1);
    for (std::uint32_t sink = 0; sink < sinks_.size(); ++sink) sink_order_.push_back(sink);
  }

 private:
  // The distinct senders and sinks that cross an arc.
  struct Use {
    double send = 0;
    double receive = 0;
    std::vector<std::uint16_t> senders_to;  // by sink; empty until the arc is first used

    [[nodiscard]] double held() const { return std::min(send, receive); }
    [[nodiscard]] bool leads_to(std::uint32_t sink) const {
      return !senders_to.empty() && senders_to[sink] > 0;
    }
  };

  // A vertex of the tree that is being grown.
  struct Shoot {
    Vertex vertex;
    std::uint32_t parent = 0;
    Arc arc = none;
    double new_receive = 0;  // of the sinks beyond that no other sender reaches by this arc
    Toll from_root{0, 0};
  };

  [[nodiscard]] const Site& sender_of(const Tree& tree) const {
    return request_.vpn.site(tree.senders.front());
  }
  [[nodiscard]] bool is_overfull(Arc arc) const { return uses_[arc].held() > terrain_.room[arc]; }
  [[nodiscard]] std::vector<Tree> trees() const override { return trees_; }

  [[nodiscard]] Excess excess() const override {
    Excess excess;
    for (Arc arc = 0; arc < uses_.size(); ++arc) {
      if (!is_overfull(arc)) continue;
      excess.arcs.push_back(arc);
      excess.total += Bandwidth::from_kbps(std::llround(uses_[arc].held() - terrain_.room[arc]));
    }
    return excess;
  }

  [[nodiscard]] double total_charge() const {
    double charge = 0;
    for (Arc arc = 0; arc < uses_.size(); ++arc) charge += terrain_.charge(arc, uses_[arc].held());
    return charge;
  }

  void make_way(int pass) override {
    if (pass > 0) {
      std::ranges::shuffle(trees_, random_);
      std::ranges::shuffle(sink_order_, random_);
    }
    const auto crowds = [&](LaneId lane) { return is_overfull(graph_.arc_of(lane)); };
    for (Tree& tree : trees_) {
      if (may_go_on() && std::ranges::any_of(tree.lanes, crowds)) reroute(tree);
    }
  }

  void economise() override {
    if (routes_ == Routes::keep) return;
    double charge = total_charge();
    std::size_t idle = 0;
    for (std::size_t turn = 0; idle < trees_.size() && may_go_on(); ++turn, ++idle) {
      Tree& tree = trees_[turn % trees_.size()];
      std::vector<LaneId> before = tree.lanes;
      reroute(tree);
      if (const double now = total_charge(); now < charge * (1 - rounding)) {
        charge = now;
        idle = 0;
      } else {
        book(tree, -1);
        tree.lanes = std::move(before);
        book(tree, +1);
      }
    }
  }

  void book(const Tree& tree, int sign) {
    const Site& sender = sender_of(tree);
    for (const LaneId lane : tree.lanes) {
      const Arc arc = graph_.arc_of(lane);
      arrival_[graph_.head(arc)] = arc;
      uses_[arc].send += sign * as_kbps(sender.send);
      uses_[arc].senders_to.resize(sinks_.size());
    }
    for (std::uint32_t sink = 0; sink < sinks_.size(); ++sink) {
      if (!talks(sender, sinks_[sink])) continue;
      for (Vertex at = sinks_[sink].pe.value(); at != sender.pe.value();
           at = graph_.tail(arrival_[at]), ++steps_) {
        Use& use = uses_[arrival_[at]];
        const bool led_there = use.leads_to(sink);
        use.senders_to[sink] += sign;
        if (use.leads_to(sink) != led_there) use.receive += sign * as_kbps(sinks_[sink].receive);
      }
    }
  }

  // Grows the sender's tree anew, sink by sink. If that leads to a dead end, the old tree stays.
  void reroute(Tree& tree) {
    book(tree, -1);
    const Site& sender = sender_of(tree);
    shoots_.assign(1, {.vertex = sender.pe.value()});
    position_[sender.pe.value()] = 0;
    const bool is_whole = std::ranges::all_of(sink_order_, [&](std::uint32_t sink) {
      return !talks(sender, sinks_[sink]) || reach(sink, as_kbps(sender.send));
    });
    for (const Shoot& shoot : shoots_) position_[shoot.vertex] = none;
    if (is_whole) {
      tree.lanes.clear();
      for (const Shoot& shoot : std::span(shoots_).subspan(1)) {
        tree.lanes.push_back(*request_.topology.lanes_of(ArcId(shoot.arc)).begin());
      }
      std::ranges::sort(tree.lanes);
    }
    book(tree, +1);
  }

  bool reach(std::uint32_t sink, double send) {
    const Vertex target = sinks_[sink].pe.value();
    if (position_[target] == none && !branch_to(sink, send)) return false;
    for (std::uint32_t at = position_[target]; at != 0; at = shoots_[at].parent) {
      if (uses_[shoots_[at].arc].leads_to(sink)) continue;
      shoots_[at].new_receive += as_kbps(sinks_[sink].receive);
    }
    return shoots_[position_[target]].from_root.delay <= terrain_.max_delay_ms;
  }

  bool branch_to(std::uint32_t sink, double send) {
    for (Shoot& shoot : shoots_) {
      if (shoot.arc != none) {
        shoot.from_root.cost =
            shoots_[shoot.parent].from_root.cost + toll_on(shoot.arc, sink, send, &shoot);
      }
      search_.start_at(shoot.vertex, shoot.from_root);
    }
    const Steps before = search_.steps();
    const bool found = search_.run(
        {.delay = terrain_.max_delay_ms},
        [&](Hop hop) {
          if (position_[hop.to] != none || terrain_.is_barred(hop.arc)) return Toll();
          return Toll{toll_on(hop.arc, sink, send, nullptr), delay_of(hop.arc)};
        },
        [&](Vertex vertex) {
          return vertex == sinks_[sink].pe.value() ? Toll{0, 0} : Toll();
        });
    steps_ += 2 * (search_.steps() - before);
    for (std::size_t at = search_.path().size(); at-- > 0;) add_shoot(search_.path()[at]);
    return found;
  }

  void add_shoot(Arc arc) {
    const std::uint32_t parent = position_[graph_.tail(arc)];
    position_[graph_.head(arc)] = static_cast<std::uint32_t>(shoots_.size());
    const Toll from_root{0, shoots_[parent].from_root.delay + delay_of(arc)};
    shoots_.push_back({graph_.head(arc), parent, arc, 0, from_root});
  }

  // What one more route adds on an arc, which `shoot` has already brought the sender to, if given.
  [[nodiscard]] double toll_on(Arc arc, std::uint32_t sink, double send, const Shoot* shoot) const {
    const Use& use = uses_[arc];
    const double wanted = as_kbps(sinks_[sink].receive);
    const double receive = use.receive + (shoot ? shoot->new_receive : 0);
    const double before = shoot ? std::min(use.send + send, receive) : use.held();
    const double after = std::min(use.send + send, receive + (use.leads_to(sink) ? 0 : wanted));
    return terrain_.price[arc] * (after - before + length_weight * std::min(send, wanted)) +
           terrain_.fine_for(after, terrain_.room[arc]);
  }

  [[nodiscard]] double delay_of(Arc arc) const {
    return terrain_.limits_delay() ? graph_.delay(arc) : 0;
  }

  const Graph& graph_;
  std::vector<Tree> trees_;
  std::vector<Site> sinks_;
  std::vector<std::uint32_t> sink_order_;
  Routes routes_;
  std::vector<Use> uses_;  // by arc
  std::minstd_rand random_;

  std::vector<Arc> arrival_;             // by vertex
  std::vector<std::uint32_t> position_;  // by vertex, in `shoots_`
  std::vector<Shoot> shoots_;
  PathSearch search_;
};

}  // namespace

std::vector<Tree> share_trees(const Request& request, std::vector<Tree> trees, Routes routes) {
  std::vector<LaneId> familiar;
  if (routes == Routes::keep) {
    for (const Reservation& held : reservations_of(request.topology, request.vpn, trees)) {
      familiar.push_back(held.lane);
    }
  }
  if (std::vector<Site> sinks = sinks_of(request.vpn); trees.size() * sinks.size() <= most_pairs) {
    trees = VpnGraph(request, std::move(trees), std::move(sinks), routes).settle();
  }
  return on_common_lanes(request, std::move(trees), familiar);
}

}  // namespace hydrant::planning

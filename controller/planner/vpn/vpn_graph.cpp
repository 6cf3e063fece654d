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

// If the number of trees times the number of sinks (see `sinks_of`) exceeds this, the search would
// take too long. It is then skipped, and the trees keep their routes.
constexpr std::size_t most_pairs = 300'000;

// A route also pays for this share of its own load on every arc. So among routes that add nothing
// to any reservation, the shortest wins.
constexpr double length_weight = 1e-3;

// A *sink* stands for all the sites of one role on one PE, which receive by the same routes.
// Returns the sinks with the largest first.
std::vector<Site> sinks_of(const Vpn& vpn) {
  std::map<std::pair<NodeId, SiteRole>, Bandwidth> receive;
  for (const Site& site : vpn.sites) receive[{site.pe, site.role}] += site.receive;
  std::vector<Site> sinks;
  for (const auto& [place, rate] : receive) {
    if (!rate.is_zero()) {
      sinks.push_back({.pe = place.first, .receive = rate, .role = place.second});
    }
  }
  std::ranges::stable_sort(sinks, std::greater(), &Site::receive);
  return sinks;
}

// On each bundle, moves all trees to the one component that suits the whole VPN's load there.
std::vector<Tree> on_common_lanes(const PlanRequest& request, std::vector<Tree> trees,
                                  std::span<const LaneId> preferred) {
  const NetworkGraph& graph = request.graph;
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
    chosen[arc] = choose_lane(graph, request.free, arc, rate, preferred);
  }
  move_to_chosen();
  return trees;
}

// Negotiated congestion for the trees of a VPN graph. It keeps count of the senders and the sinks
// that cross each arc, from which the hose rule gives the arc's reservation. To reroute a tree, it
// takes the tree out of those counts and grows it again, one sink at a time. Each branch takes the
// path that adds least to what the other trees reserve. While it searches, every tree uses the
// first lane of a bundle.
class VpnGraphSearch final : public NegotiatedCongestion {
 public:
  VpnGraphSearch(const PlanRequest& request, std::vector<Tree> trees, std::vector<Site> sinks,
                 RoutePolicy policy)
      : NegotiatedCongestion(request),
        graph_(request.graph),
        trees_(std::move(trees)),
        sinks_(std::move(sinks)),
        policy_(policy),
        usage_(graph_.arc_count()),
        arrival_(graph_.vertex_count()),
        position_(graph_.vertex_count(), none),
        search_(graph_) {
    for (const Tree& tree : trees_) tally(tree, +1);
    for (std::uint32_t sink = 0; sink < sinks_.size(); ++sink) sink_order_.push_back(sink);
  }

 private:
  // The sums of the hoses of the distinct senders and the distinct sinks that cross an arc.
  struct ArcUsage {
    double send = 0;
    double receive = 0;
    // For each sink, the number of senders that reach it over this arc. The list is empty until the
    // arc is first used.
    std::vector<std::uint16_t> senders_to;

    [[nodiscard]] double held() const { return std::min(send, receive); }
    [[nodiscard]] bool leads_to(std::uint32_t sink) const {
      return !senders_to.empty() && senders_to[sink] > 0;
    }
  };

  // A vertex of the tree that is being grown.
  struct GrowingNode {
    Vertex vertex;
    std::uint32_t parent = 0;
    Arc arc = none;
    // The sum of the receive hoses of the sinks beyond this node, counting only the sinks that no
    // other sender reaches over `arc`.
    double new_receive = 0;
    PathMetrics from_root{0, 0};
  };

  [[nodiscard]] const Site& sender_of(const Tree& tree) const {
    return request_.vpn.site(tree.senders.front());
  }
  [[nodiscard]] bool is_overloaded(Arc arc) const {
    return usage_[arc].held() > arc_costs_.residual[arc];
  }
  [[nodiscard]] std::vector<Tree> trees() const override { return trees_; }

  [[nodiscard]] Overload overload() const override {
    Overload overload;
    for (Arc arc = 0; arc < usage_.size(); ++arc) {
      if (!is_overloaded(arc)) continue;
      overload.arcs.push_back(arc);
      overload.total +=
          Bandwidth::from_kbps(std::llround(usage_[arc].held() - arc_costs_.residual[arc]));
    }
    return overload;
  }

  [[nodiscard]] double total_charge() const {
    double charge = 0;
    for (Arc arc = 0; arc < usage_.size(); ++arc) {
      charge += arc_costs_.charge(arc, usage_[arc].held());
    }
    return charge;
  }

  void reroute_overloaded(int pass) override {
    if (pass > 0) {
      std::ranges::shuffle(trees_, random_);
      std::ranges::shuffle(sink_order_, random_);
    }
    const auto is_lane_overloaded = [&](LaneId lane) { return is_overloaded(graph_.arc_of(lane)); };
    for (Tree& tree : trees_) {
      if (has_budget_left() && std::ranges::any_of(tree.lanes, is_lane_overloaded)) reroute(tree);
    }
  }

  // Reroutes the trees in turn, and keeps each change that lowers the total charge. It stops when
  // every tree has been tried without a gain.
  void reduce_cost() override {
    if (policy_ == RoutePolicy::keep) return;
    double charge = total_charge();
    std::size_t idle = 0;
    for (std::size_t turn = 0; idle < trees_.size() && has_budget_left(); ++turn, ++idle) {
      Tree& tree = trees_[turn % trees_.size()];
      std::vector<LaneId> before = tree.lanes;
      reroute(tree);
      if (const double now = total_charge(); now < charge * (1 - relative_tolerance)) {
        charge = now;
        idle = 0;
      } else {
        tally(tree, -1);
        tree.lanes = std::move(before);
        tally(tree, +1);
      }
    }
  }

  // Adds a tree to the counts if `sign` is +1, and takes it out if `sign` is -1.
  void tally(const Tree& tree, int sign) {
    const Site& sender = sender_of(tree);
    for (const LaneId lane : tree.lanes) {
      const Arc arc = graph_.arc_of(lane);
      arrival_[graph_.head(arc)] = arc;
      usage_[arc].send += sign * as_kbps(sender.send);
      usage_[arc].senders_to.resize(sinks_.size());
    }
    for (std::uint32_t sink = 0; sink < sinks_.size(); ++sink) {
      if (!talks(sender, sinks_[sink])) continue;
      for (Vertex at = sinks_[sink].pe.value(); at != sender.pe.value();
           at = graph_.tail(arrival_[at])) {
        ++work_;
        ArcUsage& usage = usage_[arrival_[at]];
        const bool led_there = usage.leads_to(sink);
        usage.senders_to[sink] += sign;
        if (usage.leads_to(sink) != led_there) {
          usage.receive += sign * as_kbps(sinks_[sink].receive);
        }
      }
    }
  }

  // Grows a sender's tree again. If a sink cannot be reached within the bound on delay, the old
  // tree stays.
  void reroute(Tree& tree) {
    tally(tree, -1);
    const Site& sender = sender_of(tree);
    nodes_.assign(1, {.vertex = sender.pe.value()});
    position_[sender.pe.value()] = 0;
    const bool is_whole = std::ranges::all_of(sink_order_, [&](std::uint32_t sink) {
      return !talks(sender, sinks_[sink]) || connect_sink(sink, as_kbps(sender.send));
    });
    for (const GrowingNode& node : nodes_) position_[node.vertex] = none;
    if (is_whole) {
      tree.lanes.clear();
      for (const GrowingNode& node : std::span(nodes_).subspan(1)) {
        tree.lanes.push_back(*request_.topology.lanes_of(ArcId(node.arc)).begin());
      }
      std::ranges::sort(tree.lanes);
    }
    tally(tree, +1);
  }

  // Extends the growing tree to a sink, if it is not there already. Returns whether the sink is
  // reached within the bound on delay.
  bool connect_sink(std::uint32_t sink, double send) {
    const Vertex target = sinks_[sink].pe.value();
    if (position_[target] == none && !branch_to(sink, send)) return false;
    for (std::uint32_t at = position_[target]; at != 0; at = nodes_[at].parent) {
      if (usage_[nodes_[at].arc].leads_to(sink)) continue;
      nodes_[at].new_receive += as_kbps(sinks_[sink].receive);
    }
    return nodes_[position_[target]].from_root.delay <= arc_costs_.max_delay_ms;
  }

  // Adds the cheapest branch to a sink. The branch may leave the tree at any node, and is also
  // charged for what the sink adds to the arcs from the root to that node.
  bool branch_to(std::uint32_t sink, double send) {
    for (GrowingNode& node : nodes_) {
      if (node.arc != none) {
        node.from_root.cost =
            nodes_[node.parent].from_root.cost + added_charge(node.arc, sink, send, &node);
      }
      search_.start_at(node.vertex, node.from_root);
    }
    const auto take = [&](Hop hop) {
      if (position_[hop.to] != none || arc_costs_.is_forbidden(hop.arc)) return PathMetrics();
      return PathMetrics{added_charge(hop.arc, sink, send, nullptr), delay_of(hop.arc)};
    };
    const auto end_at = [&](Vertex vertex) {
      return vertex == sinks_[sink].pe.value() ? PathMetrics{0, 0} : PathMetrics();
    };
    const Work before = search_.work();
    const bool found = search_.run({.delay = arc_costs_.max_delay_ms}, take, end_at);
    work_ += 2 * (search_.work() - before);
    for (std::size_t at = search_.path().size(); at-- > 0;) add_node(search_.path()[at]);
    return found;
  }

  void add_node(Arc arc) {
    const std::uint32_t parent = position_[graph_.tail(arc)];
    position_[graph_.head(arc)] = static_cast<std::uint32_t>(nodes_.size());
    const PathMetrics from_root{0, nodes_[parent].from_root.delay + delay_of(arc)};
    nodes_.push_back({graph_.head(arc), parent, arc, 0, from_root});
  }

  // What the route to one more sink adds to an arc's charge. If the growing tree has this arc
  // already, `node` is the node that it leads to. Otherwise `node` is null.
  [[nodiscard]] double added_charge(Arc arc, std::uint32_t sink, double send,
                                    const GrowingNode* node) const {
    const ArcUsage& usage = usage_[arc];
    const double wanted = as_kbps(sinks_[sink].receive);
    const double receive = usage.receive + (node ? node->new_receive : 0);
    const double before = node ? std::min(usage.send + send, receive) : usage.held();
    const double after = std::min(usage.send + send, receive + (usage.leads_to(sink) ? 0 : wanted));
    return arc_costs_.price[arc] * (after - before + length_weight * std::min(send, wanted)) +
           arc_costs_.penalty_for(after, arc_costs_.residual[arc]);
  }

  [[nodiscard]] double delay_of(Arc arc) const {
    return arc_costs_.has_delay_bound() ? graph_.delay(arc) : 0;
  }

  const NetworkGraph& graph_;
  std::vector<Tree> trees_;
  std::vector<Site> sinks_;
  std::vector<std::uint32_t> sink_order_;
  RoutePolicy policy_;
  std::vector<ArcUsage> usage_;  // indexed by arc
  std::minstd_rand random_;

  std::vector<Arc> arrival_;             // the arc into each vertex of the tree being tallied
  std::vector<std::uint32_t> position_;  // each vertex's position in `nodes_`, or `none`
  std::vector<GrowingNode> nodes_;
  PathSearch search_;
};

}  // namespace

std::vector<Tree> route_vpn_graph(const PlanRequest& request, std::vector<Tree> trees,
                                  RoutePolicy policy) {
  std::vector<LaneId> preferred;
  if (policy == RoutePolicy::keep) {
    for (const Reservation& held : reservations_of(request.topology, request.vpn, trees)) {
      preferred.push_back(held.lane);
    }
  }
  if (std::vector<Site> sinks = sinks_of(request.vpn); trees.size() * sinks.size() <= most_pairs) {
    trees = VpnGraphSearch(request, std::move(trees), std::move(sinks), policy).run();
  }
  return on_common_lanes(request, std::move(trees), preferred);
}

}  // namespace hydrant::planning

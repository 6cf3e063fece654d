#include "tests/bench/planner/baselines.hpp"

#include <cmath>
#include <map>

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Graph 1.74 includes a deprecated header
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>

#include "controller/model/hose_rule.hpp"

namespace hydrant::bench {
namespace {

// In a topology without bundles, each lane has the same number as its arc.
LaneId lane_of(ArcId arc) {
  return LaneId(arc.value());
}

}  // namespace

class Baselines::Paths {
 public:
  explicit Paths(const Topology& topology)
      : topology_(topology), graph_(topology.nodes().size()), arrival_(topology.nodes().size()) {
    for (const ArcId arc : topology.arc_ids()) {
      boost::add_edge(topology.tail(arc).value(), topology.head(arc).value(), arc.value(), graph_);
    }
  }

  void search_from(NodeId root, const std::vector<double>& lengths) {
    root_ = root;
    std::ranges::fill(arrival_, Graph::edge_descriptor());
    const auto length =
        boost::make_iterator_property_map(lengths.data(), boost::get(boost::edge_index, graph_));
    const auto note = boost::record_edge_predecessors(arrival_.data(), boost::on_edge_relaxed());
    boost::dijkstra_shortest_paths(
        graph_, root.value(),
        boost::weight_map(length).visitor(boost::make_dijkstra_visitor(note)));
  }

  // Visits the arcs of the path from the root to a node, last first. Returns whether there is a
  // path.
  template <typename Visitor>
  bool follow(NodeId node, Visitor&& visit) const {
    while (node != root_) {
      if (arrival_[node.value()] == Graph::edge_descriptor()) return false;
      const ArcId arc(boost::get(boost::edge_index, graph_, arrival_[node.value()]));
      visit(arc);
      node = topology_.tail(arc);
    }
    return true;
  }

 private:
  using Graph =
      boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                            boost::property<boost::edge_index_t, std::uint32_t>>;

  const Topology& topology_;
  Graph graph_;
  NodeId root_;
  std::vector<Graph::edge_descriptor> arrival_;
};

Baselines::Baselines(const Topology& topology)
    : topology_(topology), paths_(std::make_unique<Paths>(topology)) {}

Baselines::~Baselines() = default;

std::optional<Reservations> Baselines::mtra(const Vpn& vpn, const FreeCapacity& free) {
  std::vector<double> prices;
  for (const LaneId lane : topology_.lane_ids()) prices.push_back(1 / free.on(lane).mbps());
  return best_root(vpn, free, std::vector<double>(prices.size(), 1), prices);
}

std::optional<Reservations> Baselines::priced(const Vpn& vpn, const FreeCapacity& free) {
  std::vector<double> prices;
  for (const LaneId lane : topology_.lane_ids()) {
    const double capacity = topology_.lane(lane).capacity.mbps();
    prices.push_back(std::pow(50, 1 - free.on(lane).mbps() / capacity) / capacity);
  }
  std::vector<double> lengths;
  for (const ArcId arc : topology_.arc_ids()) {
    lengths.push_back(prices[arc.value()] + prices[opposite(arc).value()]);
  }
  return best_root(vpn, free, lengths, prices);
}

std::optional<Reservations> Baselines::best_root(const Vpn& vpn, const FreeCapacity& free,
                                                 const std::vector<double>& lengths,
                                                 const std::vector<double>& prices) {
  HoseSums all;
  for (const Site& site : vpn.sites) all += HoseSums::of(site);
  std::optional<Reservations> best;
  double least = INFINITY;
  for (const NodeId root : topology_.node_ids()) {
    paths_->search_from(root, lengths);
    std::map<ArcId, HoseSums> beyond;
    const bool reaches_all = std::ranges::all_of(vpn.sites, [&](const Site& site) {
      return paths_->follow(site.pe, [&](ArcId arc) { beyond[arc] += HoseSums::of(site); });
    });
    Reservations held;
    double price = 0;
    const auto hold = [&](ArcId arc, Bandwidth rate) {
      if (rate.is_zero()) return;
      held.push_back({lane_of(arc), rate});
      price += prices[arc.value()] * rate.mbps();
    };
    for (const auto& [arc, hoses] : beyond) {
      hold(arc, reservation_between(all - hoses, hoses));
      hold(opposite(arc), reservation_between(hoses, all - hoses));
    }
    if (!reaches_all || !free.fits(held) || price >= least) continue;
    least = price;
    best = std::move(held);
  }
  return best;
}

std::optional<Reservations> Baselines::cspf(const Vpn& vpn, FreeCapacity free) {
  Reservations held;
  std::vector<double> lengths(topology_.arc_ids().size());
  for (const Site& from : vpn.sites) {
    for (const Site& to : vpn.sites) {
      if (!talks(from, to)) continue;
      const Bandwidth rate = std::min(from.send, to.receive);
      for (const ArcId arc : topology_.arc_ids()) {
        lengths[arc.value()] =
            free.on(lane_of(arc)) < rate ? INFINITY : topology_.direction(arc).cost;
      }
      paths_->search_from(from.pe, lengths);
      const auto hold = [&](ArcId arc) {
        held.push_back({lane_of(arc), rate});
        free.take({held.back()});
      };
      if (!paths_->follow(to.pe, hold)) return std::nullopt;
    }
  }
  return held;
}

}  // namespace hydrant::bench

// Measures how near plans come to the optimum. The optimum comes from a plain Dreyfus-Wagner table
// that has none of the planner's shortcuts.
#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "controller/planner/planner.hpp"
#include "controller/reports/table.hpp"
#include "tests/bench/planner/bench.hpp"

namespace hydrant::bench {
namespace {

using Row = std::vector<double>;
using Distances = std::vector<Row>;

Distances distances_in(const Topology& topology) {
  const std::size_t nodes = topology.nodes().size();
  Distances distance(nodes, Row(nodes, INFINITY));
  for (std::size_t node = 0; node < nodes; ++node) distance[node][node] = 0;
  for (const ArcId arc : topology.arc_ids()) {
    double& known = distance[topology.tail(arc).value()][topology.head(arc).value()];
    known = std::min(known, topology.direction(arc).cost);
  }
  for (std::size_t via = 0; via < nodes; ++via) {
    for (Row& row : distance) {
      for (std::size_t to = 0; to < nodes; ++to) {
        row[to] = std::min(row[to], row[via] + distance[via][to]);
      }
    }
  }
  return distance;
}

// Returns the cost of the cheapest tree that joins the other sites to `root`. `load(send, receive)`
// gives a link's reservation when the sites behind the link have those total send and receive
// hoses. Links must cost the same in both directions.
template <typename Load>
double cheapest_tree(const Distances& distance, const Vpn& vpn, const Site& root, Load&& load) {
  std::vector<const Site*> others;
  for (const Site& site : vpn.sites) {
    if (&site != &root) others.push_back(&site);
  }
  const std::size_t nodes = distance.size();
  std::vector<Row> cost(std::size_t{1} << others.size(), Row(nodes, INFINITY));
  Row send(cost.size());
  Row receive(cost.size());
  for (unsigned set = 1; set < cost.size(); ++set) {
    const unsigned rest = set & (set - 1);
    const Site& first = *others[std::countr_zero(set)];
    send[set] = send[rest] + first.send.mbps();
    receive[set] = receive[rest] + first.receive.mbps();
    Row merged(nodes, INFINITY);
    if (rest == 0) merged[first.pe.value()] = 0;
    for (unsigned part = rest; part != 0; part = (part - 1) & rest) {
      for (std::size_t at = 0; at < nodes; ++at) {
        merged[at] = std::min(merged[at], cost[part][at] + cost[set ^ part][at]);
      }
    }
    const double held = load(send[set], receive[set]);
    for (std::size_t from = 0; from < nodes; ++from) {
      for (std::size_t to = 0; to < nodes; ++to) {
        cost[set][to] = std::min(cost[set][to], merged[from] + held * distance[from][to]);
      }
    }
  }
  return cost.back()[root.pe.value()];
}

double optimum(const Distances& distance, const Vpn& vpn) {
  double all_send = 0;
  double all_receive = 0;
  for (const Site& site : vpn.sites) {
    all_send += site.send.mbps();
    all_receive += site.receive.mbps();
  }
  if (vpn.model == Model::vpn_specific) {
    return cheapest_tree(distance, vpn, vpn.sites.front(), [&](double send, double receive) {
      return std::min(send, all_receive - receive) + std::min(receive, all_send - send);
    });
  }
  double sum = 0;
  for (const Site& site : vpn.sites) {
    if (vpn.model == Model::pipe) {
      for (const Site& to : vpn.sites) {
        sum += std::min(site.send, to.receive).mbps() * distance[site.pe.value()][to.pe.value()];
      }
      continue;
    }
    sum += cheapest_tree(distance, vpn, site, [&](double send, double receive) {
      return vpn.model == Model::hose_specific ? std::min(site.send.mbps(), receive)
                                               : std::min(site.receive.mbps(), send);
    });
  }
  return sum;
}

struct Score {
  Row ratios;
  int proved = 0;
  double seconds = 0;
};
using Scores = std::map<std::pair<std::string, Model>, Score>;

void score(const Topology& topology, const Distances& distance, const Vpn& vpn, Scores& scores) {
  const double least = optimum(distance, vpn);
  const Planner planner(topology);
  const FreeCapacity empty(topology);
  // Booking one kbit/s hardly changes any price, but it makes the planner choose the shorter search
  // that it uses on a network that already has bookings.
  FreeCapacity in_use = empty;
  in_use.take({{LaneId(0), 1_kbps}});
  for (const auto& [name, objective, free] :
       {std::tuple("cost", Objective::cost, &empty),
        {"balance, empty network", Objective::balance, &empty},
        {"balance, network in use", Objective::balance, &in_use}}) {
    Score& score = scores[{name, vpn.model}];
    const double start = cpu_seconds();
    const Plan plan = planner.plan(vpn, *free, objective).value();
    score.seconds += cpu_seconds() - start;
    score.ratios.push_back(plan.cost / least);

    score.proved += plan.optimal ? 1 : 0;
  }
}

}  // namespace

void measure_quality() {
  Scores scores;
  std::mt19937 random(1);
  for (const char* file : {"zoo/Geant2012.graphml", "sndlib/germany50.xml",
                           "repetita/rf1755_real_hard.graph", "zoo/Cogentco.graphml"}) {
    const Topology topology = with_capacity(public_network(file, 1_mbps), 1'000'000_mbps);
    const Distances distance = distances_in(topology);
    for (int sites = 4; sites <= 13; ++sites) {
      for (const Receive receive : {Receive::equal, Receive::unrelated, Receive::larger}) {
        for (const Model model : all_models) {
          // The `vpn-specific` model gets more cases. It is quick to solve, and its cost varies
          // more, because a plan is a single tree and no other trees can make up for a poor one.
          for (int left = model == Model::vpn_specific ? 8 : 1; left > 0; --left) {
            score(topology, distance, random_vpn(topology, model, sites, receive, random), scores);
          }
        }
      }
    }
  }

  Table table({{"objective"}, {"model"}, {"VPNs"}, {"mean"}, {"worst"}, {"proved"}, {"ms a plan"}});
  for (const auto& [key, score] : scores) {
    const auto count = static_cast<double>(score.ratios.size());
    const double sum = std::accumulate(score.ratios.begin(), score.ratios.end(), 0.0);
    table.add_row({key.first, std::string(name_of(key.second)), number_text(count),
                   fmt::format("{:.4f}", sum / count),
                   fmt::format("{:.4f}", std::ranges::max(score.ratios)),
                   fmt::format("{:.0f}%", 100 * score.proved / count),
                   fmt::format("{:.2f}", 1000 * score.seconds / count)});
  }
  fmt::print("{}", table.text());
}

}  // namespace hydrant::bench

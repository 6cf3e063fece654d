// models_bench TOPOLOGY [SITES]: shows what the same VPN costs the routers in each of the four
// models. All the figures are counts rather than times, so every machine gives the same table.
#include <cmath>
#include <fstream>
#include <random>
#include <sstream>

#include "cli/simulation/system_simulation.hpp"
#include "controller/formats/topology/topology_reader.hpp"
#include "controller/reports/table.hpp"

namespace hydrant {
namespace {

constexpr int draws = 5;
constexpr Bandwidth ample = 1'000'000_mbps;

enum Figure { reserved, cost, labels, paths, resvs, set_up, resize, figure_count };
using Figures = std::array<double, figure_count>;

constexpr std::array<const char*, figure_count> figure_names{"Mbit/s reserved, over all links",
                                                             "cost",
                                                             "labels",
                                                             "Path state blocks",
                                                             "Resv state blocks",
                                                             "messages to set it up",
                                                             "messages to resize one site"};

// Sites are on different PEs as long as there are enough PEs. Each site's send and receive hoses
// are equal.
Vpn random_vpn(const Topology& topology, Model model, std::size_t sites, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  Vpn vpn{.name = "acme", .model = model};
  std::vector<NodeId> unused;
  while (vpn.sites.size() < sites) {
    if (unused.empty()) {
      for (const NodeId node : topology.node_ids()) {
        if (topology.node(node).role == NodeRole::pe) unused.push_back(node);
      }
    }
    std::swap(unused[random() % unused.size()], unused.back());
    const auto rate = Bandwidth::from_kbps(1000 * static_cast<std::int64_t>(10 + random() % 91));
    const HoseId hose(vpn.sites.size() + 1);
    vpn.sites.push_back({std::to_string(hose.value()), unused.back(), rate, rate, {}, {}, hose});
    unused.pop_back();
  }
  return vpn;
}

// Returns how many messages the routers send to carry out the change.
template <typename T>
double messages_for(SystemSimulation& world, const ChangeResult<T>& change) {
  if (!change) throw std::runtime_error(change.error().error.message);
  const std::uint64_t before = world.lab().network().counters().messages_sent;
  if (!world.settle()) throw std::runtime_error("signalling never came to rest");
  return static_cast<double>(world.lab().network().counters().messages_sent - before);
}

Figures measure(const Topology& topology, const Vpn& vpn) {
  SystemSimulation world(topology);
  world.run_for(std::chrono::seconds(5));  // so that the first Hellos are not counted
  Provisioning& provisioning = world.controller().provisioning;
  const auto created = provisioning.create({}, {world.topology(), {vpn}});

  Figures figures{};
  figures[set_up] = messages_for(world, created);
  figures[cost] = created->front()->last().layout.plan.cost;
  const lab::Network& routers = world.lab().network();
  for (const LaneId lane : topology.lane_ids()) figures[reserved] += routers.reserved(lane).mbps();
  const router::Summary held = routers.summary();
  figures[labels] = static_cast<double>(held.labels);
  figures[paths] = static_cast<double>(held.path_states);
  figures[resvs] = static_cast<double>(held.resv_states);
  figures[resize] =
      messages_for(world, provisioning.amend({{}, vpn.name}, [](const Topology&, Vpn wanted) {
        wanted.sites.front().send += 10_mbps;
        wanted.sites.front().receive += 10_mbps;
        return wanted;
      }));
  return figures;
}

void compare(const Topology& topology, std::size_t sites) {
  std::vector<Table::Column> columns{{fmt::format("{} sites, mean of {} VPNs", sites, draws)}};
  std::vector<std::vector<std::string>> rows;
  for (const char* name : figure_names) rows.push_back({name});
  for (const Model model : all_models) {
    columns.push_back({std::string(name_of(model)), Table::Align::right});
    Figures sums{};
    for (int seed = 1; seed <= draws; ++seed) {
      const Figures drawn = measure(topology, random_vpn(topology, model, sites, seed));
      std::ranges::transform(sums, drawn, sums.begin(), std::plus());
    }
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row].push_back(number_text(std::round(sums[row] / draws)));
    }
  }
  Table table(columns);
  for (const auto& row : rows) table.add_row(row);
  fmt::print("{}", table.text());
}

}  // namespace
}  // namespace hydrant

int main(int argc, char** argv) try {
  if (argc < 2) throw std::runtime_error("usage: models_bench TOPOLOGY [SITES]");
  std::ostringstream bytes;
  bytes << std::ifstream(argv[1]).rdbuf();
  const auto file = hydrant::read_topology(bytes.str(), {hydrant::ample});
  if (!file) throw std::runtime_error(file.error().message);
  hydrant::compare(file->topology, argc > 2 ? std::stoul(argv[2]) : 20);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}

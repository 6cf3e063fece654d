// The planner's benchmark. docs/performance.md gives the methods and the results.
#include <algorithm>
#include <fstream>
#include <iterator>
#include <stdexcept>

#include "controller/formats/topology/topology_reader.hpp"
#include "tests/bench/planner/bench.hpp"
#include "tests/fixtures/paths.hpp"

namespace hydrant::bench {

std::string contents_of(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  return {std::istreambuf_iterator<char>(file), {}};
}

Topology public_network(const std::string& file, Bandwidth capacity) {
  const auto path = test::shared_file("data/topologies/" + file);
  if (!path) throw std::runtime_error("needs data/topologies/" + file + " in $HYDRANT_SHARED");
  Result<TopologyFile> read = read_topology(contents_of(*path), {.capacity = capacity});
  if (!read) throw std::runtime_error(file + ": " + read.error().message);
  return {path->stem(), read->topology.nodes(), read->topology.links()};
}

Topology with_capacity(const Topology& topology, Bandwidth capacity) {
  std::vector<Link> links = topology.links();
  for (Link& link : links) {
    link.forward.capacity = capacity;
    link.reverse.capacity = capacity;
  }
  return {topology.name(), topology.nodes(), std::move(links)};
}

Vpn random_vpn(const Topology& topology, Model model, int sites, Receive receive,
               std::mt19937& random) {
  std::vector<NodeId> pes;
  for (const NodeId node : topology.node_ids()) {
    if (topology.node(node).role == NodeRole::pe) pes.push_back(node);
  }
  std::ranges::shuffle(pes, random);
  std::uniform_int_distribution<std::int64_t> mbps(2, 100);
  std::uniform_int_distribution<std::int64_t> factor(1, 20);
  Vpn vpn{.name = "bench", .model = model};
  for (int at = 0; at < sites; ++at) {
    const std::int64_t send = mbps(random);
    const std::int64_t received = receive == Receive::equal       ? send
                                  : receive == Receive::unrelated ? mbps(random)
                                                                  : send * factor(random);
    vpn.sites.push_back({.name = std::to_string(at),
                         .pe = pes[at % pes.size()],
                         .send = Bandwidth::from_kbps(send * 1000),
                         .receive = Bandwidth::from_kbps(received * 1000),
                         .hose = HoseId(at + 1)});
  }
  return vpn;
}

}  // namespace hydrant::bench

int main(int argc, char** argv) try {
  using namespace hydrant::bench;
  const std::string part = argc > 1 ? argv[1] : "";
  if (part == "quality") {
    measure_quality();
  } else if (part == "admission") {
    measure_admission();
  } else if (part == "scale") {
    measure_scale();
  } else if (part == "time" && argc == 4) {
    time_plans(argv[2], argv[3]);
  } else {
    throw std::runtime_error(
        "usage: planner_bench quality | admission | scale | time TOPOLOGY VPNS");
  }
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}

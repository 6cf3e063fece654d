// Measures how long plans take.
#include <functional>

#include "controller/formats/topology/topology_reader.hpp"
#include "controller/formats/vpn/vpn_reader.hpp"
#include "controller/planner/planner.hpp"
#include "controller/reports/table.hpp"
#include "tests/bench/planner/bench.hpp"

namespace hydrant::bench {
namespace {

// Repeats a run for a fifth of a second, and returns its mean CPU time in seconds.
double seconds_for(const std::function<void()>& run) {
  const double start = cpu_seconds();
  int runs = 0;
  do {
    run();
    ++runs;
  } while (cpu_seconds() - start < 0.2);
  return (cpu_seconds() - start) / runs;
}

double seconds_a_plan(const Topology& topology, const std::vector<Vpn>& vpns,
                      const FreeCapacity& free) {
  const Planner planner(topology);
  const double seconds = seconds_for([&] {
    for (const Vpn& vpn : vpns) planner.plan(vpn, free).value();
  });
  return seconds / static_cast<double>(vpns.size());
}

// Books VPNs until the fullest link is four fifths full.
FreeCapacity partly_full(const Topology& topology, std::mt19937& random) {
  const Planner planner(topology);
  FreeCapacity free(topology);
  for (bool has_room = true; has_room;) {
    const Vpn vpn = random_vpn(topology, Model::vpn_specific, 8, Receive::unrelated, random);
    const Plan plan = planner.plan(vpn, free).value();
    free.take(plan.reservations);
    has_room = std::ranges::all_of(plan.reservations, [&](const Reservation& held) {
      return free.on(held.lane).mbps() > topology.lane(held.lane).capacity.mbps() / 5;
    });
  }
  return free;
}

// Makes the first two sites hubs and the rest spokes. Together the hubs can receive about half of
// what the spokes send.
void make_hub_and_spoke(Vpn& vpn) {
  for (Site& site : vpn.sites) site.role = SiteRole::spoke;
  for (Site& hub : std::span(vpn.sites).first(2)) {
    hub.role = SiteRole::hub;
    hub.send = Bandwidth::from_kbps(12'500 * std::ssize(vpn.sites));
    hub.receive = hub.send;
  }
}

}  // namespace

void time_plans(const std::string& topology_file, const std::string& vpn_file) {
  const Topology topology = read_topology(contents_of(topology_file)).value().topology;
  const std::vector<Vpn> vpns = read_vpns(contents_of(vpn_file), topology).value().vpns;
  fmt::print("{}\n", seconds_a_plan(topology, vpns, FreeCapacity(topology)));
}

void measure_scale() {
  std::mt19937 random(1);
  Table table({{"CPU ms a plan"}, {"vpn-specific"}, {"hose-specific"}, {"sink-tree"}, {"pipe"}});
  const auto add_row = [&](const std::string& name, const Topology& topology,
                           const FreeCapacity& free, int sites, bool has_spokes) {
    std::vector<Vpn> vpns(sites < 100 ? 50 : 1);
    for (Vpn& vpn : vpns) {
      vpn = random_vpn(topology, Model::vpn_specific, sites, Receive::unrelated, random);
      if (has_spokes) make_hub_and_spoke(vpn);
    }
    std::vector<std::string> row{fmt::format("{}, {}", name, topology.name())};
    for (const Model model : all_models) {
      for (Vpn& vpn : vpns) vpn.model = model;
      row.push_back(fmt::format("{:.2f}", 1000 * seconds_a_plan(topology, vpns, free)));
    }
    table.add_row(std::move(row));
  };

  const Topology sprint = public_network("repetita/rf1239_real_hard.graph", 1_mbps);
  add_row("8 sites, empty", sprint, FreeCapacity(sprint), 8, false);
  add_row("8 sites, partly full", sprint, partly_full(sprint, random), 8, false);
  for (const Topology& network : {sprint, public_network("topohub/backbone-world.json", 1_mbps)}) {
    const Topology uncongested = with_capacity(network, 10'000'000_mbps);
    add_row("200 sites, any to any", uncongested, FreeCapacity(uncongested), 200, false);
    add_row("2 hubs and 2,000 spokes", uncongested, FreeCapacity(uncongested), 2002, true);
  }
  fmt::print("{}", table.text());
}

}  // namespace hydrant::bench

// Measures how many VPNs of a random stream each method admits.
#include <array>

#include "controller/planner/planner.hpp"
#include "controller/reports/table.hpp"
#include "tests/bench/planner/baselines.hpp"
#include "tests/bench/planner/bench.hpp"

namespace hydrant::bench {
namespace {

enum Method { mtra, priced, cspf, hydrant, method_count };

struct Tally {
  int offered = 0;
  std::array<int, method_count> admitted{};
  std::array<double, method_count> hose_mbps{};
  double admitting_seconds = 0;
  double refusing_seconds = 0;
};

// The stream ends once the baseline `Baselines::mtra` has refused two VPNs for each that
// it admitted.
void run_stream(const Topology& topology, Receive receive, unsigned seed, Tally& tally) {
  const Planner planner(topology);
  Baselines baselines(topology);
  std::vector<FreeCapacity> free(method_count, FreeCapacity(topology));
  std::mt19937 random(seed);
  Vpn vpn;
  const auto book = [&](Method method, const std::optional<Reservations>& held) {
    if (!held) return false;
    free[method].take(*held);
    ++tally.admitted[method];
    for (const Site& site : vpn.sites) tally.hose_mbps[method] += (site.send + site.receive).mbps();
    return true;
  };
  for (int offered = 0, by_mtra = 0; offered < 3 * by_mtra + 20; ++offered, ++tally.offered) {
    const int sites = 3 + static_cast<int>(random() % 8);
    vpn = random_vpn(topology, Model::vpn_specific, sites, receive, random);
    by_mtra += book(mtra, baselines.mtra(vpn, free[mtra])) ? 1 : 0;
    book(priced, baselines.priced(vpn, free[priced]));
    book(cspf, baselines.cspf(vpn, free[cspf]));
    const double start = cpu_seconds();
    const Outcome plan = planner.plan(vpn, free[hydrant]);
    (plan ? tally.admitting_seconds : tally.refusing_seconds) += cpu_seconds() - start;
    book(hydrant, plan ? std::optional(plan->reservations) : std::nullopt);
  }
}

}  // namespace

void measure_admission() {
  Table table({{"network"},
               {"offered"},
               {"admitted"},
               {"/ MTRA"},
               {"/ priced"},
               {"/ pipes"},
               {"hoses / MTRA"},
               {"ms to admit"},
               {"ms to refuse"}});
  for (const char* file : {"zoo/Abilene.graphml", "zoo/AttMpls.graphml", "zoo/Geant2012.graphml",
                           "sndlib/cost266.xml", "sndlib/germany50.xml", "sndlib/nobel-eu.xml",
                           "repetita/rf1755_real_hard.graph", "repetita/rf3967_real_hard.graph"}) {
    const Topology topology = public_network(file, 5'000_mbps);
    Tally tally;
    for (unsigned seed = 1; seed <= 4; ++seed) {
      run_stream(topology, seed % 2 == 0 ? Receive::equal : Receive::unrelated, seed, tally);
    }
    const double admitted = tally.admitted[hydrant];
    const auto against = [&](Method method) {
      return fmt::format("{:.3f}", admitted / tally.admitted[method]);
    };
    table.add_row(
        {topology.name(), number_text(tally.offered), number_text(admitted), against(mtra),
         against(priced), against(cspf),
         fmt::format("{:.3f}", tally.hose_mbps[hydrant] / tally.hose_mbps[mtra]),
         fmt::format("{:.2f}", 1000 * tally.admitting_seconds / admitted),
         fmt::format("{:.2f}", 1000 * tally.refusing_seconds / (tally.offered - admitted))});
  }
  fmt::print("{}", table.text());
}

}  // namespace hydrant::bench

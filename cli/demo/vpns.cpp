#include "cli/demo/vpns.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "controller/planner/planner.hpp"

namespace hydrant::cli {
namespace {

struct SampleSpec {
  const char* name;
  Model model;
  std::size_t sites;
  std::size_t hubs;
  bool is_dynamic = false;
};

constexpr std::array sample_specs{
    SampleSpec{"bank", Model::vpn_specific, 8, 8},
    SampleSpec{"retailer", Model::vpn_specific, 10, 2},
    SampleSpec{"broadcaster", Model::hose_specific, 6, 6},
    SampleSpec{"archive", Model::sink_tree, 5, 5},
    SampleSpec{"university", Model::vpn_specific, 5, 5, true},
};

// Returns the PEs of the connected part of the topology that has the most PEs. Links without
// capacity are ignored.
std::vector<NodeId> connected_pes(const Topology& topology) {
  std::vector<bool> is_seen(topology.nodes().size());
  std::vector<NodeId> largest;
  for (const NodeId first : topology.node_ids()) {
    if (is_seen[first.value()]) continue;
    is_seen[first.value()] = true;
    std::vector<NodeId> component{first};
    for (std::size_t i = 0; i < component.size(); ++i) {
      for (const ArcId arc : topology.arcs_from(component[i])) {
        const NodeId next = topology.head(arc);
        if (is_seen[next.value()] || topology.direction(arc).capacity.is_zero()) continue;
        is_seen[next.value()] = true;
        component.push_back(next);
      }
    }
    std::erase_if(component, [&](NodeId node) { return topology.node(node).role != NodeRole::pe; });
    if (component.size() > largest.size()) largest = std::move(component);
  }
  return largest;
}

// Returns the unit of hose sizes in kbit/s: the largest power of ten that is at most a hundredth of
// the median link capacity.
std::int64_t unit_of(const Topology& topology) {
  std::vector<Bandwidth> capacities{1000_mbps};
  for (const Link& link : topology.links()) capacities.push_back(link.forward.capacity);
  std::ranges::sort(capacities);
  std::int64_t unit = 1;
  while (unit * 1000 <= capacities[capacities.size() / 2].kbps()) unit *= 10;
  return unit;
}

Vpn make_vpn(const Topology& topology, const SampleSpec& spec, const std::vector<NodeId>& pes,
             std::int64_t unit) {
  constexpr std::array sizes{4, 3, 2, 2, 3, 1, 2, 1};
  Vpn vpn{.name = spec.name, .model = spec.model};
  for (std::size_t i = 0; i < std::min(spec.sites, pes.size()); ++i) {
    const bool is_hub = i < spec.hubs;
    const std::int64_t kbps = unit * (is_hub ? sizes.at(i % sizes.size()) : 1);
    const Bandwidth rate = Bandwidth::from_kbps(kbps);
    Site site{.name = topology.node(pes[i]).name,
              .pe = pes[i],
              .send = rate,
              .receive = rate,
              .role = is_hub ? SiteRole::hub : SiteRole::spoke,
              .hose = HoseId(i + 1)};
    const Bandwidth most = Bandwidth::from_kbps(4 * kbps);
    if (spec.is_dynamic) site.dynamic = {most, most};
    vpn.sites.push_back(std::move(site));
  }
  return vpn;
}

double pipe_cost(const Comparison& comparison) {
  const auto pipes = std::ranges::find(comparison, Model::pipe, &ModelCost::model);
  return pipes == comparison.end() ? 0 : pipes->cost;
}

}  // namespace

std::vector<SampleVpn> sample_vpns(const Topology& topology) {
  const Planner planner(topology);
  FreeCapacity free(topology);
  std::vector<NodeId> pes = connected_pes(topology);
  std::mt19937 random(1);
  std::vector<SampleVpn> samples;
  for (const SampleSpec& spec : sample_specs) {
    std::ranges::shuffle(pes, random);
    // Shrink the hoses tenfold until the VPN fits.
    for (std::int64_t unit = unit_of(topology); unit > 0 && !pes.empty(); unit /= 10) {
      Vpn vpn = make_vpn(topology, spec, pes, unit);
      const Outcome plan = planner.plan(vpn, free);
      if (!plan) continue;
      const double as_pipes = pipe_cost(planner.compare(vpn, free));
      free.take(plan->reservations);
      samples.push_back({std::move(vpn), as_pipes});
      break;
    }
  }
  return samples;
}

}  // namespace hydrant::cli

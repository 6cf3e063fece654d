#include "controller/reports/what_if/failure_text.hpp"

#include "controller/reports/table.hpp"

namespace hydrant {
namespace {

constexpr auto right = Table::Align::right;

std::string percent(double share) {
  return fmt::format("{:.0f} %", 100 * share);
}

// Each scenario of a sweep fails exactly one link, node or SRLG.
std::string single_failure_name(const FailureScenario& scenario) {
  if (!scenario.links.empty()) return "link " + scenario.links.front();
  if (!scenario.nodes.empty()) return "node " + scenario.nodes.front();
  return "SRLG " + scenario.srlgs.front();
}

}  // namespace

std::string impact_text(const Topology& topology, const FailureImpact& impact) {
  std::string text =
      fmt::format("{} rerouted, {} stranded\n", impact.rerouted.size(), impact.stranded.size());
  Table vpns({{"VPN"}, {"outcome"}});
  for (const auto& [vpn, sites] : impact.stranded) {
    for (const auto& [site, reason] : sites) {
      vpns.add_row({vpn, fmt::format("site '{}' is cut off: {}", site, reason)});
    }
  }
  for (const std::string& vpn : impact.rerouted) vpns.add_row({vpn, "rerouted"});
  if (!impact.stranded.empty() || !impact.rerouted.empty()) text += "\n" + vpns.text();

  Table links({{"fullest links"}, {"from"}, {"to"}, {"Mbit/s", right}, {"full", right}});
  for (const FailureImpact::Load& load : impact.fullest) {
    links.add_row({topology.link(load.arc).name, topology.node(topology.tail(load.arc)).name,
                   topology.node(topology.head(load.arc)).name, number_text(load.reserved.mbps()),
                   percent(load.share())});
  }
  if (!impact.fullest.empty()) text += "\n" + links.text();
  return text;
}

std::string sweep_text(const std::vector<FailureImpact>& ranked) {
  Table table({{"failure"}, {"stranded", right}, {"rerouted", right}, {"fullest link", right}});
  std::size_t harmless = 0;
  for (const auto& [scenario, rerouted, stranded, fullest] : ranked) {
    if (rerouted.empty() && stranded.empty()) {
      ++harmless;
      continue;
    }
    table.add_row({single_failure_name(scenario), std::to_string(stranded.size()),
                   std::to_string(rerouted.size()),
                   percent(fullest.empty() ? 0 : fullest.front().share())});
  }
  return fmt::format("{}\n{} of {} single failures touch no VPN\n", table.text(), harmless,
                     ranked.size());
}

}  // namespace hydrant

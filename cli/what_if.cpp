// hydrant what-if: what failures would do to VPNs from a file, with no server.
#include "controller/service/what_if/what_if.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/common/input.hpp"
#include "controller/reports/table.hpp"
#include "controller/service/provisioning/orders.hpp"
#include "northbound/views.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

constexpr auto right = Table::Align::right;

struct Arguments {
  TopologyInput topology;
  std::string vpns;
  std::vector<std::string> site_pes;
  FailureScenario outage;
  bool json = false;
};

// Leaves out, with a warning, those that do not fit even before the failure.
Transaction admit_all(Topology topology, std::vector<Vpn> vpns) {
  Inventory inventory;
  inventory.apply({.backbone = Backbone{std::make_shared<const Topology>(std::move(topology))},
                   .conditions = Conditions()});
  Transaction transaction(inventory, "", {}, Objective::balance);
  VpnId id;
  for (Vpn& vpn : vpns) {
    const std::string name = vpn.name;
    if (const ChangeResult<> admitted = admit(transaction, id = id.next(), std::move(vpn));
        !admitted) {
      fmt::print(stderr, "hydrant: VPN '{}' is left out: {}\n", printable(name),
                 printable(admitted.error().error.message));
    }
  }
  settle(transaction, transaction.records());
  return transaction;
}

std::string percent(double share) {
  return fmt::format("{:.0f} %", 100 * share);
}

void print_impact(const Topology& topology, const FailureImpact& impact) {
  fmt::print("{} rerouted, {} stranded\n", impact.rerouted.size(), impact.stranded.size());
  Table vpns({{"VPN"}, {"outcome"}});
  for (const auto& [vpn, sites] : impact.stranded) {
    for (const auto& [site, reason] : sites) {
      vpns.add_row({vpn, fmt::format("site '{}' is cut off: {}", site, reason)});
    }
  }
  for (const std::string& vpn : impact.rerouted) vpns.add_row({vpn, "rerouted"});
  if (!impact.stranded.empty() || !impact.rerouted.empty()) fmt::print("\n{}", vpns.text());

  Table links({{"fullest links"}, {"from"}, {"to"}, {"Mbit/s", right}, {"full", right}});
  for (const FailureImpact::Load& load : impact.fullest) {
    links.add_row({topology.link(load.arc).name, topology.node(topology.tail(load.arc)).name,
                   topology.node(topology.head(load.arc)).name, number_text(load.reserved.mbps()),
                   percent(load.share())});
  }
  if (!impact.fullest.empty()) fmt::print("\n{}", links.text());
}

void print_sweep(const std::vector<FailureImpact>& ranked) {
  Table table({{"failure"}, {"stranded", right}, {"rerouted", right}, {"fullest link", right}});
  std::size_t harmless = 0;
  for (const auto& [outage, rerouted, stranded, fullest] : ranked) {
    if (rerouted.empty() && stranded.empty()) {
      ++harmless;
      continue;
    }
    const std::string failure = !outage.links.empty()   ? "link " + outage.links.front()
                                : !outage.nodes.empty() ? "node " + outage.nodes.front()
                                                        : "SRLG " + outage.srlgs.front();
    table.add_row({failure, std::to_string(stranded.size()), std::to_string(rerouted.size()),
                   percent(fullest.empty() ? 0 : fullest.front().share())});
  }
  fmt::print("{}\n{} of {} single failures touch no VPN\n", table.text(), harmless, ranked.size());
}

Result<Exit> run(const Arguments& arguments) {
  Result<Topology> loaded = load_topology(arguments.topology);
  if (!loaded) return pass_on(loaded);
  Result<VpnFile> file = load_vpns(arguments.vpns, *loaded, arguments.site_pes);
  if (!file) return pass_on(file);
  const Transaction transaction = admit_all(std::move(*loaded), std::move(file->vpns));
  const Topology& topology = transaction.network().topology();

  if (arguments.outage.empty()) {
    const std::vector<FailureImpact> ranked = sweep_failures(transaction).value();
    if (arguments.json) fmt::print("{}\n", api::sweep_view(topology, ranked).dump(1));
    if (!arguments.json) print_sweep(ranked);
    return Exit::done;
  }
  return what_if(transaction, arguments.outage).map([&](const FailureImpact& impact) {
    if (arguments.json) fmt::print("{}\n", api::impact_view(topology, impact).dump(1));
    if (!arguments.json) print_impact(topology, impact);
    return Exit::done;
  });
}

const Subcommand command_what_if(
    "what-if", "See what failures would do; with none named, rank them all", [](Command command) {
      Arguments& arguments = command.runs(run);
      command.required("TOPOLOGY", arguments.topology.path, "The backbone");
      command.required("VPN", arguments.vpns, "VPNs, which are admitted in order");
      add_capacity_option(command, arguments.topology);
      add_site_pe_option(command, arguments.site_pes);
      command.option("--link", arguments.outage.links, "A link to fail");
      command.option("--node", arguments.outage.nodes, "A node to fail");
      command.option("--srlg", arguments.outage.srlgs, "A shared-risk link group to fail");
      command.flag("--json", arguments.json, "Print JSON in place of tables");
      command.example("hydrant what-if examples/backbone.json examples/sites.csv --node Paris");
    });

}  // namespace
}  // namespace hydrant::cli

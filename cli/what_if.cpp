// hydrant what-if: shows what failures would do to the VPNs in a file. It needs no server.
#include "controller/service/what_if/what_if.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/common/input.hpp"
#include "controller/reports/what_if/failure_text.hpp"
#include "controller/service/what_if/offline_admission.hpp"
#include "northbound/views.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {
  TopologyInput topology;
  std::string vpns;
  std::vector<std::string> site_pes;
  FailureScenario scenario;
  bool json = false;
};

void print_left_out(const std::string& vpn, const Error& why) {
  fmt::print(stderr, "hydrant: VPN '{}' is left out: {}\n", printable(vpn), printable(why.message));
}

Result<Exit> run(const Arguments& arguments) {
  Result<Topology> loaded = load_topology(arguments.topology);
  if (!loaded) return pass_on(loaded);
  Result<VpnFile> file = load_vpns(arguments.vpns, *loaded, arguments.site_pes);
  if (!file) return pass_on(file);
  const Transaction transaction =
      admit_offline(std::move(*loaded), std::move(file->vpns), print_left_out);
  const Topology& topology = transaction.network().topology();

  if (arguments.scenario.empty()) {
    const std::vector<FailureImpact> ranked = sweep_failures(transaction).value();
    if (arguments.json) {
      fmt::print("{}\n", api::sweep_view(topology, ranked).dump(1));
    } else {
      fmt::print("{}", sweep_text(ranked));
    }
    return Exit::done;
  }
  const Result<FailureImpact> impact = what_if(transaction, arguments.scenario);
  if (!impact) return pass_on(impact);
  if (arguments.json) {
    fmt::print("{}\n", api::impact_view(topology, *impact).dump(1));
  } else {
    fmt::print("{}", impact_text(topology, *impact));
  }
  return Exit::done;
}

const Subcommand command_what_if(
    "what-if", "See what failures would do; with none named, rank them all", [](Command command) {
      Arguments& arguments = command.runs(run);
      command.required("TOPOLOGY", arguments.topology.path, "The backbone");
      command.required("VPN", arguments.vpns, "VPNs, which are admitted in order");
      add_capacity_option(command, arguments.topology);
      add_site_pe_option(command, arguments.site_pes);
      command.option("--link", arguments.scenario.links, "A link to fail");
      command.option("--node", arguments.scenario.nodes, "A node to fail");
      command.option("--srlg", arguments.scenario.srlgs, "A shared-risk link group to fail");
      command.flag("--json", arguments.json, "Print JSON in place of tables");
      command.example("hydrant what-if examples/backbone.json examples/sites.csv --node Paris");
    });

}  // namespace
}  // namespace hydrant::cli

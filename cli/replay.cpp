// hydrant replay: runs dynamic hoses over recorded traffic.
#include "cli/simulation/replay.hpp"

#include <algorithm>

#include "cli/common/input.hpp"
#include "cli/common/output.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {
  TopologyInput topology;
  std::string vpn;
  std::string traffic;
  std::vector<std::string> site_pes;
  bool json = false;
  std::optional<std::string> svg;
};

Result<Vpn> load_one_vpn(const Arguments& arguments, const Topology& topology) {
  Result<VpnFile> file = load_vpns(arguments.vpn, topology, arguments.site_pes);
  if (!file) return pass_on(file);
  if (file->vpns.size() != 1) {
    return fail(ErrorKind::invalid, "{}: it has {} VPNs, and a replay takes one", arguments.vpn,
                file->vpns.size());
  }
  if (std::ranges::none_of(file->vpns[0].sites,
                           [](const Site& s) { return s.dynamic.has_value(); })) {
    print_notes(arguments.vpn, {"no site has a 'dynamic' range, so no hose will move"});
  }
  return std::move(file->vpns[0]);
}

Result<Exit> run(const Arguments& arguments) {
  const Result<Topology> topology = load_topology(arguments.topology);
  if (!topology) return pass_on(topology);
  const Result<Vpn> vpn = load_one_vpn(arguments, *topology);
  if (!vpn) return pass_on(vpn);
  Result<TrafficFile> traffic =
      load(arguments.traffic, [&](std::string_view bytes) { return read_traffic(bytes, *vpn); });
  if (!traffic) return pass_on(traffic);
  if (arguments.svg) {
    const Result<> writable = check_writable(*arguments.svg);
    if (!writable) return pass_on(writable);
  }

  const Result<Replay> replay = play_traffic(*topology, *vpn, std::move(traffic->samples));
  if (!replay) return pass_on(replay);
  fmt::print("{}", arguments.json ? replay_json(*replay) : replay_text(*replay));
  if (!arguments.svg) return Exit::done;
  return write_file(*arguments.svg, replay_svg(*replay)).map([] { return Exit::done; });
}

void declare(Command command) {
  Arguments& arguments = command.runs(run);
  command.required("TOPOLOGY", arguments.topology.path, "The backbone");
  command.required("VPN", arguments.vpn, "The VPN, with a 'dynamic' range for each hose to move");
  command.required("TRAFFIC", arguments.traffic,
                   "A CSV with the columns time, site, send_mbps and receive_mbps");
  add_capacity_option(command, arguments.topology);
  add_site_pe_option(command, arguments.site_pes);
  command.flag("--json", arguments.json, "Print JSON, with the hoses of every interval");
  command.option("--svg", arguments.svg, "Plot hoses and traffic into this file");
  command.example(
      "hydrant replay examples/backbone.json examples/dynamic.json examples/traffic.csv");
}

const Subcommand replay_command("replay", "Run dynamic hoses over recorded traffic", declare);

}  // namespace
}  // namespace hydrant::cli

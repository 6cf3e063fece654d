// hydrant plan: admits VPNs to an empty backbone, with no server.
#include <unistd.h>

#include "cli/common/command.hpp"
#include "cli/common/input.hpp"
#include "cli/common/output.hpp"
#include "controller/reports/plan_report.hpp"
#include "controller/reports/plan_svg.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {
  TopologyInput topology;
  std::string vpns;
  std::vector<std::string> site_pes;
  bool json = false;
  bool routes = false;
  bool compare = false;
  std::string objective = "balance";
  std::optional<std::string> svg;
};

// Shows a line of progress if standard error is a terminal. Clear it before printing anything else.
class Progress {
 public:
  explicit Progress(std::size_t total)
      : total_(total), is_shown_(total > 1 && isatty(STDERR_FILENO)) {}

  void show(std::size_t done, std::size_t admitted) const {
    if (!is_shown_) return;
    std::fflush(stdout);
    fmt::print(stderr, "planning VPN {} of {}, {} admitted", done + 1, total_, admitted);
  }

  void clear() const {
    if (is_shown_) fmt::print(stderr, "\r\033[K");
  }

 private:
  std::size_t total_;
  bool is_shown_;
};

void print_piece(std::string_view text) {
  fmt::print("{}", text);
}

// Prints each VPN's result as soon as it is known, and returns how many VPNs were admitted.
std::size_t plan_and_print(const Topology& topology, const VpnFile& file,
                           const Arguments& arguments, PlanPicture& picture) {
  const Objective objective = arguments.objective == "cost" ? Objective::cost : Objective::balance;
  BatchPlanner planner(topology, objective, arguments.compare);
  const Progress progress(file.vpns.size());
  for (std::size_t done = 0; done < file.vpns.size(); ++done) {
    progress.show(done, planner.admitted());
    const PlanResult result = planner.admit(file.vpns[done]);
    progress.clear();

    if (result.outcome) {
      picture.add(result.vpn, *result.outcome);
    } else {
      picture.add(result.vpn, result.outcome.error());
    }
    if (arguments.json) {
      write_plan_json(topology, result, arguments.routes, print_piece);
      const bool is_last = done + 1 == file.vpns.size();
      fmt::print("{}\n", is_last ? "" : ",");
    } else {
      write_plan_text(topology, result, arguments.routes, print_piece);
      if (file.is_list) fmt::print("\n");
    }
  }
  return planner.admitted();
}

Result<Exit> run(const Arguments& arguments) {
  const Result<Topology> topology = load_topology(arguments.topology);
  if (!topology) return pass_on(topology);
  const Result<VpnFile> file = load_vpns(arguments.vpns, *topology, arguments.site_pes);
  if (!file) return pass_on(file);
  if (arguments.svg) {
    const Result<> writable = check_writable(*arguments.svg);
    if (!writable) return pass_on(writable);
  }

  PlanPicture picture(*topology);
  if (arguments.json && file->is_list) fmt::print("[\n");
  const std::size_t admitted = plan_and_print(*topology, *file, arguments, picture);
  if (arguments.json && file->is_list) fmt::print("]\n");
  if (!arguments.json && file->is_list) {
    fmt::print("{} of {} VPNs admitted\n", admitted, file->vpns.size());
  }
  const Exit exit = file->is_list || admitted > 0 ? Exit::done : Exit::refused;
  if (!arguments.svg) return exit;
  return write_file(*arguments.svg, picture.svg()).map([exit] { return exit; });
}

const Subcommand plan("plan", "Plan VPNs on a backbone, with no server", [](Command command) {
  Arguments& arguments = command.runs(run);
  command.required("TOPOLOGY", arguments.topology.path, "The backbone");
  command.required("VPN", arguments.vpns, "One VPN, or a list that is admitted in order");
  add_capacity_option(command, arguments.topology);
  add_site_pe_option(command, arguments.site_pes);
  command.flag("--json", arguments.json, "Print JSON in place of tables");
  command.flag("--routes", arguments.routes, "Also print the route of each pair of sites");
  command.flag("--compare", arguments.compare, "Also print what each model would cost");
  command.choice("--objective", arguments.objective, {"balance", "cost"},
                 "balance keeps room for later VPNs; cost takes the cheapest plan that fits");
  command.option("--svg", arguments.svg, "Draw the plan into this file");
  command.example("hydrant plan examples/backbone.json examples/vpn.json --compare");
});

}  // namespace
}  // namespace hydrant::cli

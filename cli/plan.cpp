// hydrant plan: admits VPNs to an empty backbone, with no server.
#include <nlohmann/json.hpp>
#include <unistd.h>

#include "cli/common/command.hpp"
#include "cli/common/input.hpp"
#include "cli/common/output.hpp"
#include "controller/model/routes.hpp"
#include "controller/planner/planner.hpp"
#include "controller/reports/plan_json.hpp"
#include "controller/reports/plan_svg.hpp"
#include "controller/reports/plan_text.hpp"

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

struct ChangeResult {
  const Vpn& vpn;
  Outcome outcome;
  std::optional<Comparison> comparison;
};

// One line on a terminal, which is wiped before anything else is printed.
class Progress {
 public:
  explicit Progress(std::size_t total)
      : total_(total), is_shown_(total > 1 && isatty(STDERR_FILENO)) {}

  void show(std::size_t done, std::size_t admitted) const {
    if (!is_shown_) return;
    std::fflush(stdout);
    fmt::print(stderr, "planning VPN {} of {}, {} admitted", done + 1, total_, admitted);
  }

  void wipe() const {
    if (is_shown_) fmt::print(stderr, "\r\033[K");
  }

 private:
  std::size_t total_;
  bool is_shown_;
};

// Prints a JSON list a row to a line, as the rows come.
class Rows {
 public:
  Rows() { fmt::print("["); }
  void add(const nlohmann::ordered_json& row) {
    fmt::print("{}\n  {}", std::exchange(is_empty_, false) ? "" : ",", row.dump());
  }
  void close() const { fmt::print("{}]", is_empty_ ? "" : "\n "); }

 private:
  bool is_empty_ = true;
};

// There may be millions of routes, so they are never all in memory.
void print_json(const Topology& topology, const ChangeResult& answer, bool with_routes) {
  const Vpn& vpn = answer.vpn;
  nlohmann::ordered_json fields = answer.outcome
                                      ? plan_json(topology, vpn, *answer.outcome, false)
                                      : refusal_json(topology, vpn, answer.outcome.error());
  if (answer.comparison) add_comparison(fields, *answer.comparison);
  const char* separator = "{";
  for (const auto& field : fields.items()) {
    fmt::print("{}\"{}\": ", std::exchange(separator, ",\n "), field.key());
    if (!field.value().is_array()) {
      fmt::print("{}", field.value().dump());
      continue;
    }
    Rows rows;
    for (const auto& row : field.value()) rows.add(row);
    rows.close();
  }
  if (with_routes && answer.outcome) {
    fmt::print(",\n \"routes\": ");
    Rows rows;
    for_each_route(topology, vpn, answer.outcome->trees,
                   [&](SiteId from, SiteId to, std::span<const LaneId> route) {
                     rows.add(route_json(topology, vpn.site(from), vpn.site(to), route));
                   });
    rows.close();
  }
  fmt::print("}}");
}

void print_text(const Topology& topology, const ChangeResult& answer, bool with_routes) {
  const Outcome& outcome = answer.outcome;
  fmt::print("{}", outcome ? plan_text(topology, answer.vpn, *outcome)
                           : refusal_text(topology, answer.vpn, outcome.error()));
  if (with_routes && outcome && !outcome->trees.empty()) {
    fmt::print("\n{}", routes_text(topology, answer.vpn, *outcome));
  }
  if (answer.comparison) fmt::print("\n{}", comparison_text(*answer.comparison));
}

// Returns how many were admitted.
std::size_t admit_in_order(const Topology& topology, const VpnFile& file,
                           const Arguments& arguments, PlanPicture& picture) {
  const Planner planner(topology);
  const Objective objective = arguments.objective == "cost" ? Objective::cost : Objective::balance;
  const Progress progress(file.vpns.size());
  FreeCapacity free(topology);
  std::size_t admitted = 0;
  for (std::size_t done = 0; done < file.vpns.size(); ++done) {
    const Vpn& vpn = file.vpns[done];
    progress.show(done, admitted);
    ChangeResult answer{vpn, planner.plan(vpn, free, objective)};
    if (arguments.compare) answer.comparison = planner.compare(vpn, free, objective);
    progress.wipe();

    if (answer.outcome) {
      free.take(answer.outcome->reservations);
      picture.add(vpn, *answer.outcome);
      ++admitted;
    } else {
      picture.add(vpn, answer.outcome.error());
    }
    const bool is_last = done + 1 == file.vpns.size();
    if (arguments.json) {
      print_json(topology, answer, arguments.routes);
      fmt::print("{}\n", is_last ? "" : ",");
    } else {
      print_text(topology, answer, arguments.routes);
      if (file.is_list) fmt::print("\n");
    }
  }
  return admitted;
}

Result<Exit> run(const Arguments& arguments) {
  const Result<Topology> topology = load_topology(arguments.topology);
  if (!topology) return pass_on(topology);
  const Result<VpnFile> file = load_vpns(arguments.vpns, *topology, arguments.site_pes);
  if (!file) return pass_on(file);
  if (const Result<> can = arguments.svg ? check_writable(*arguments.svg) : Result<>(); !can) {
    return pass_on(can);
  }

  PlanPicture picture(*topology);
  if (arguments.json && file->is_list) fmt::print("[\n");
  const std::size_t admitted = admit_in_order(*topology, *file, arguments, picture);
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

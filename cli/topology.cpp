// hydrant topology: converts and checks topology files.
#include <cstdio>

#include "cli/common/input.hpp"
#include "controller/formats/json_writer.hpp"
#include "controller/reports/topology_report.hpp"

namespace hydrant::cli {
namespace {

Result<Exit> convert(const TopologyInput& input) {
  const Result<Topology> topology = load_topology(input);
  if (!topology) return pass_on(topology);
  const std::string text = topology_text(*topology);
  std::fwrite(text.data(), 1, text.size(), stdout);
  return Exit::done;
}

struct CheckArguments {
  TopologyInput input;
  bool json = false;
};

Result<Exit> check(const CheckArguments& arguments) {
  Result<TopologyFile> file = load_topology_file(arguments.input);
  if (!file) return pass_on(file);
  if (!file->defaults.empty()) file->notes.push_back("filled in " + file->defaults);
  fmt::print("{}", arguments.json ? topology_report_json(*file) : topology_report_text(*file));
  return Exit::done;
}

void add_input(Command& command, TopologyInput& input) {
  command.required("FILE", input.path,
                   "A topology in any readable format, or - for standard input");
  add_capacity_option(command, input);
}

void declare(Command command) {
  Command converting = command.subcommand("convert", "Print a topology as Hydrant's JSON");
  add_input(converting, converting.runs(convert));
  converting.example("hydrant topology convert Geant2012.graphml --capacity 10000 > geant.json");

  Command checking = command.subcommand("check", "Summarise a topology and its weak points");
  CheckArguments& arguments = checking.runs(check);
  add_input(checking, arguments.input);
  checking.flag("--json", arguments.json, "Print JSON, with every bridge");
  checking.example("hydrant topology check examples/backbone.json");
}

const Subcommand topology("topology", "Convert and check topology files", declare);

}  // namespace
}  // namespace hydrant::cli

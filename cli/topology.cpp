// hydrant topology: converts and checks topology files.
#include <cstdio>

#include "cli/input.hpp"
#include "controller/formats/json_writer.hpp"

namespace hydrant::cli {
namespace {

Result<Exit> convert(const TopologyInput& input) {
  const Result<Topology> topology = load_topology(input);
  if (!topology) return pass_on(topology);
  const std::string text = topology_text(*topology);
  std::fwrite(text.data(), 1, text.size(), stdout);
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
}

const Subcommand topology("topology", "Convert and check topology files", declare);

}  // namespace
}  // namespace hydrant::cli

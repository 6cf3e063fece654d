// hydrant topology: converts and checks topology files.
#include <algorithm>
#include <cstdio>

#include <nlohmann/json.hpp>

#include "cli/common/input.hpp"
#include "controller/formats/json_writer.hpp"
#include "controller/formats/text/text.hpp"
#include "controller/formats/topology/topology_summary.hpp"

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

std::vector<std::string> node_names(const Topology& topology, const std::vector<NodeId>& nodes) {
  std::vector<std::string> names;
  for (const NodeId node : nodes) names.push_back(topology.node(node).name);
  return names;
}

void print_json(const TopologyFile& file, const TopologySummary& summary) {
  const Topology& topology = file.topology;
  std::vector<std::string> bridges;
  for (const LinkId link : summary.bridges) bridges.push_back(topology.link(link).name);
  const nlohmann::ordered_json json{{"name", topology.name()},
                                    {"format", file.format},
                                    {"nodes", topology.nodes().size()},
                                    {"links", topology.links().size()},
                                    {"pieces", summary.pieces.size()},
                                    {"bridges", bridges},
                                    {"notes", file.notes}};
  fmt::print("{}\n", json.dump(2));
}

// The first few items, each on a line of its own.
template <typename Item, typename Describe>
void print_some(std::span<const Item> items, Describe describe) {
  const std::size_t shown = std::min<std::size_t>(items.size(), 20);
  for (const Item& item : items.first(shown)) fmt::print("{:9}{}\n", "", describe(item));
  if (shown < items.size()) fmt::print("{:9}and {} more\n", "", items.size() - shown);
}

void print_text(const TopologyFile& file, const TopologySummary& summary) {
  const Topology& topology = file.topology;
  const auto pes = std::ranges::count(topology.nodes(), NodeRole::pe, &Node::role);
  fmt::print("name     {}\nformat   {}\n", topology.name(), file.format);
  fmt::print("nodes    {} ({} PE, {} P)\n", topology.nodes().size(), pes,
             std::ssize(topology.nodes()) - pes);
  fmt::print("links    {}\n", topology.links().size());
  fmt::print("pieces   {}\n", summary.pieces.size());
  if (summary.pieces.size() > 1) {
    print_some(std::span(summary.pieces), [&](const std::vector<NodeId>& piece) {
      return fmt::format("{}: {}", formats::count_of(piece.size(), "node"),
                         formats::some_of(node_names(topology, piece)));
    });
  }
  fmt::print("bridges  {} (links whose loss would cut the network)\n", summary.bridges.size());
  print_some(std::span(summary.bridges), [&](LinkId id) {
    const Link& link = topology.link(id);
    return fmt::format("{}, between {} and {}", link.name, topology.node(link.a).name,
                       topology.node(link.b).name);
  });
  for (const std::string& note : file.notes) fmt::print("note     {}\n", note);
}

Result<Exit> check(const CheckArguments& arguments) {
  Result<TopologyFile> file = load_topology_file(arguments.input);
  if (!file) return pass_on(file);
  if (!file->defaults.empty()) file->notes.push_back("filled in " + file->defaults);
  (arguments.json ? print_json : print_text)(*file, summarise(file->topology));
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

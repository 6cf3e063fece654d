#include "controller/reports/topology_report.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "controller/formats/text/text.hpp"
#include "controller/formats/topology/topology_summary.hpp"

namespace hydrant {
namespace {

constexpr std::size_t most_items_listed = 20;

std::vector<std::string> node_names(const Topology& topology, const std::vector<NodeId>& nodes) {
  std::vector<std::string> names;
  for (const NodeId node : nodes) names.push_back(topology.node(node).name);
  return names;
}

// Describes the first few items, each on an indented line, and counts the rest.
template <typename Item, typename Describe>
std::string first_items_text(std::span<const Item> items, Describe describe) {
  const std::size_t shown = std::min(items.size(), most_items_listed);
  std::string text;
  for (const Item& item : items.first(shown)) text += fmt::format("{:9}{}\n", "", describe(item));
  if (shown < items.size()) text += fmt::format("{:9}and {} more\n", "", items.size() - shown);
  return text;
}

}  // namespace

std::string topology_report_text(const TopologyFile& file) {
  const Topology& topology = file.topology;
  const TopologySummary summary = summarise(topology);
  const auto pes = std::ranges::count(topology.nodes(), NodeRole::pe, &Node::role);
  std::string text = fmt::format("name     {}\nformat   {}\n", topology.name(), file.format);
  text += fmt::format("nodes    {} ({} PE, {} P)\n", topology.nodes().size(), pes,
                      std::ssize(topology.nodes()) - pes);
  text += fmt::format("links    {}\n", topology.links().size());
  text += fmt::format("pieces   {}\n", summary.pieces.size());
  if (summary.pieces.size() > 1) {
    text += first_items_text(std::span(summary.pieces), [&](const std::vector<NodeId>& piece) {
      return fmt::format("{}: {}", formats::count_of(piece.size(), "node"),
                         formats::quote_list(node_names(topology, piece)));
    });
  }
  text +=
      fmt::format("bridges  {} (links whose loss would cut the network)\n", summary.bridges.size());
  text += first_items_text(std::span(summary.bridges), [&](LinkId id) {
    const Link& link = topology.link(id);
    return fmt::format("{}, between {} and {}", link.name, topology.node(link.a).name,
                       topology.node(link.b).name);
  });
  for (const std::string& note : file.notes) text += fmt::format("note     {}\n", note);
  return text;
}

std::string topology_report_json(const TopologyFile& file) {
  const Topology& topology = file.topology;
  const TopologySummary summary = summarise(topology);
  std::vector<std::string> bridges;
  for (const LinkId link : summary.bridges) bridges.push_back(topology.link(link).name);
  const nlohmann::ordered_json json{{"name", topology.name()},
                                    {"format", file.format},
                                    {"nodes", topology.nodes().size()},
                                    {"links", topology.links().size()},
                                    {"pieces", summary.pieces.size()},
                                    {"bridges", bridges},
                                    {"notes", file.notes}};
  return json.dump(2) + "\n";
}

}  // namespace hydrant

// Reads a topology from GML, as the Topology Zoo, NetworkX, igraph and yEd write it.
#include "controller/formats/topology/attributes.hpp"
#include "controller/formats/topology/topology_formats.hpp"

namespace hydrant::formats {
namespace {

bool is_set(Value object, std::string_view key) {
  const auto flag = object.find(key);
  return flag && flag->content() == "1";
}

}  // namespace

ParsedTopology read_gml(Value root) {
  ParsedTopology parsed{.format = "GML", .sorts_links = true};
  const Value graph = root.get("graph").object();
  for (const std::string_view key : {"name", "label"}) {
    if (const auto name = graph.find(key)) parsed.name = tidy_label(name->content());
  }
  const bool is_directed = is_set(graph, "directed");
  AttributeReader reader(parsed);
  for (const Value item : graph) {
    if (item.key() == "node" && !is_set(item, "isGroup")) {
      reader.add_node({.line = item.line(), .id = std::string(item.get("id").text())},
                      attributes_of(item));
    } else if (item.key() == "edge") {
      reader.add_link({.line = item.line(),
                       .a = std::string(item.get("source").text()),
                       .b = std::string(item.get("target").text()),
                       .is_arc = is_directed},
                      attributes_of(item));
    }
  }
  return parsed;
}

}  // namespace hydrant::formats

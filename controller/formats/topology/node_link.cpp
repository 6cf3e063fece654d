// Reads a topology from node-link JSON, as NetworkX, TopoHub and D3 write it.
#include "controller/formats/topology/attributes.hpp"
#include "controller/formats/topology/topology_formats.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

// Returns the list of links, which NetworkX may call "edges" since version 3.4.
std::optional<Value> links_of(Value root) {
  const auto links = root.find("links");
  return links ? links : root.find("edges");
}

std::optional<Value> first_link(Value root) {
  const auto links = links_of(root);
  if (!links || links->begin() == links->end()) return std::nullopt;
  return *links->begin();
}

// Returns a node's id as text. An id may also be a list: the id [0, 1] of a node in a grid, for
// example, becomes "0_1".
std::string id_in(Value value) {
  if (value.kind() == Kind::object) value.invalid("expected a node's id, but found an object");
  std::string id(value.content());
  for (const Value part : value) id += (id.empty() ? "" : "_") + id_in(part);
  return id;
}

// Returns the id by which links refer to a node. For a node without an "id", that is its position
// in the list if `is_by_position` is set, and otherwise its name.
std::string id_of_node(Value node, std::size_t position, bool is_by_position) {
  if (const auto id = node.find("id")) return id_in(*id);
  if (is_by_position) return std::to_string(position);
  return id_in(node.get("name"));
}

}  // namespace

bool is_node_link(Value root) {
  if (root.find("directed") && root.find("multigraph")) return true;
  const auto link = first_link(root);
  return link && link->find("source") && link->find("target");
}

ParsedTopology read_node_link(Value root) {
  ParsedTopology parsed{.format = "node-link JSON"};
  if (const auto name = root.find("graph").value_or(root).find("name")) {
    parsed.name = tidy_label(name->content());
  }
  AttributeReader reader(parsed);

  const auto link = first_link(root);
  const bool is_by_position = link && link->get("source").kind() == Kind::number;
  const auto nodes = root.find("nodes");
  if (nodes) {
    for (const Value node : nodes->list(limits::nodes, "nodes")) {
      std::string id = id_of_node(node, parsed.nodes.size(), is_by_position);
      reader.add_node({.line = node.line(), .id = std::move(id)}, attributes_of(node));
    }
  }

  const auto directed = root.find("directed");
  const bool is_directed = directed && directed->boolean();
  if (const auto links = links_of(root)) {
    for (const Value item : links->list()) {
      reader.add_link({.line = item.line(),
                       .a = id_in(item.get("source")),
                       .b = id_in(item.get("target")),
                       .is_arc = is_directed},
                      attributes_of(item));
    }
  }
  if (!nodes) parsed.add_nodes_of_links();
  return parsed;
}

}  // namespace hydrant::formats

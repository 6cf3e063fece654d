// Reads a topology from GraphML, as the Topology Zoo, NetworkX, Gephi and yEd write it.
#include <map>

#include "controller/formats/topology/attributes.hpp"
#include "controller/formats/topology/topology_formats.hpp"

namespace hydrant::formats {
namespace {

// These limit the number and size of attribute defaults. Every default is applied to every node or
// link, so a small file could otherwise take a long time to read.
constexpr std::size_t max_defaults = 100;
constexpr std::size_t longest_default = 255;

std::string_view attribute(Value element, std::string_view name) {
  const auto found = element.find(name);
  return found ? found->content() : "";
}

// Finds the label that yEd nests deep inside the description of a node's shape.
std::optional<Value> drawn_label(Value element) {
  for (const Value child : element) {
    if (child.key() == "NodeLabel" && !child.content().empty()) return child;
    if (const auto label = drawn_label(child)) return label;
  }
  return std::nullopt;
}

// Reads the first graph of a GraphML document. GraphML declares each attribute in a <key> element,
// and nodes and edges then refer to it by id in their <data> elements.
class GraphmlReader {
 public:
  ParsedTopology read(Value root) && {
    for (const Value key : root.all("key")) declare(key);
    const std::vector<Value> graphs = root.all("graph");
    if (graphs.empty()) root.invalid("the GraphML has no <graph>");
    if (graphs.size() > 1) {
      parsed_.notes.push_back(fmt::format("read only the first of {} graphs", graphs.size()));
    }
    for (const auto& [name, value] : data_of(graphs.front(), {})) {
      if (name == "label" || name == "name") parsed_.name = tidy_label(value.content());
    }
    read_graph(graphs.front());
    return std::move(parsed_);
  }

 private:
  // Records a <key> element's attribute name and default value.
  void declare(Value key) {
    const std::string_view id = key.get("@id").content();
    const std::string_view name = key.find("@attr.name") ? attribute(key, "@attr.name") : id;
    key_names_[id] = name;
    const auto fallback = key.find("default");
    if (!fallback) return;
    const std::string_view domain = attribute(key, "@for");
    const bool is_for_all = domain.empty() || domain == "all";
    if (is_for_all || domain == "node") node_defaults_.push_back({name, *fallback});
    if (is_for_all || domain == "edge") edge_defaults_.push_back({name, *fallback});
    if (node_defaults_.size() + edge_defaults_.size() > max_defaults ||
        fallback->content().size() > longest_default) {
      key.reject(ErrorKind::too_large, "past the limit of {} defaults of {} bytes", max_defaults,
                 longest_default);
    }
  }

  // Returns an element's attributes. The defaults come last, so that a stated value of the same
  // attribute wins.
  std::vector<Attribute> data_of(Value element, const std::vector<Attribute>& defaults) const {
    std::vector<Attribute> attributes;
    for (const Value data : element) {
      if (data.key() != "data") continue;
      const std::string_view key = attribute(data, "@key");
      const auto declared = key_names_.find(key);
      attributes.push_back({declared == key_names_.end() ? key : declared->second, data});
    }
    attributes.insert(attributes.end(), defaults.begin(), defaults.end());
    return attributes;
  }

  void read_graph(Value graph) {
    const bool is_directed = attribute(graph, "@edgedefault") == "directed";
    for (const Value element : graph) {
      if (element.key() == "node") read_node(element);
      if (element.key() == "edge") read_edge(element, is_directed);
      if (element.key() == "hyperedge") element.invalid("a link has two ends: use <edge>");
    }
  }

  // A node that contains a graph is only a box drawn around routers, so read what is inside it.
  void read_node(Value element) {
    if (const auto group = element.find("graph")) {
      read_graph(*group);
      return;
    }
    ParsedNode node{.line = element.line(), .id = std::string(element.get("@id").content())};
    if (const auto label = drawn_label(element)) node.node.name = tidy_label(label->content());
    attributes_.add_node(std::move(node), data_of(element, node_defaults_));
  }

  void read_edge(Value element, bool is_directed) {
    const std::string_view directed = attribute(element, "@directed");
    attributes_.add_link({.line = element.line(),
                          .a = std::string(element.get("@source").content()),
                          .b = std::string(element.get("@target").content()),
                          .is_arc = directed.empty() ? is_directed : directed == "true"},
                         data_of(element, edge_defaults_));
  }

  ParsedTopology parsed_{.format = "GraphML", .sorts_links = true};
  AttributeReader attributes_{parsed_};
  std::map<std::string_view, std::string_view> key_names_;  // attribute names, by the key's id
  std::vector<Attribute> node_defaults_;
  std::vector<Attribute> edge_defaults_;
};

}  // namespace

ParsedTopology read_graphml(Value root) {
  return GraphmlReader().read(root);
}

}  // namespace hydrant::formats

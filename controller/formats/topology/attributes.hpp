// Interprets the free-form attributes of nodes and links. The readers of GraphML, GML and node-link
// JSON share these rules, and the CSV reader shares the names of a link's fields.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "controller/formats/text/document.hpp"
#include "controller/formats/text/headings.hpp"
#include "controller/formats/topology/parsed_topology.hpp"

namespace hydrant::formats {

// The positions in `link_fields`. The last is the Topology Zoo's capacity in bit/s.
enum class LinkField { a, b, name, capacity, cost, delay, length, srlgs, groups, zoo_speed };

inline constexpr std::array link_fields{
    FieldSpec{"a", "a source src from nodea aend enda sitea routera node1 sourcenode fromnode",
              FieldType::text, true},
    FieldSpec{"b",
              "b target dst dest destination to nodeb nodez bend zend endb z siteb routerb node2 "
              "targetnode tonode",
              FieldType::text, true},
    FieldSpec{"name", "name linkname link linkid circuit circuitid"},
    FieldSpec{"capacity_mbps", "capacity bandwidth bw speed linkspeed linkcapacity cap rate",
              FieldType::rate},
    FieldSpec{"cost", "cost metric temetric igpmetric igpcost weight", FieldType::number},
    FieldSpec{"delay_ms", "delay latency", FieldType::delay},
    FieldSpec{"length_km", "lengthkm distancekm distkm km dist", FieldType::number},
    FieldSpec{"srlgs", "srlgs srlg"},
    FieldSpec{"groups", "groups group admingroups admingroup affinity"},
    FieldSpec{"LinkSpeedRaw", "linkspeedraw", FieldType::number}};

struct Attribute {
  std::string_view name;
  Value value;
};

// Adds nodes and links to a ParsedTopology, and fills in their fields from their attributes. The
// format's reader supplies a node's id or a link's ends. Unknown attributes are ignored.
class AttributeReader {
 public:
  explicit AttributeReader(ParsedTopology& parsed) : parsed_(parsed) {}

  void add_node(ParsedNode node, std::span<const Attribute> attributes);
  void add_link(ParsedLink link, std::span<const Attribute> attributes);

 private:
  // A cache from each attribute name to the field that it stands for. An unknown name has no field.
  using Headings = std::map<std::string, std::optional<HeadingMatch>, std::less<>>;
  class Record;

  ParsedTopology& parsed_;
  Headings node_headings_;
  Headings link_headings_;
  bool noted_unit_ = false;  // a note already says that capacities were read as Mbit/s
};

// Returns the members of an object as attributes.
std::vector<Attribute> attributes_of(Value object);

// Puts a label from a drawing on one line, and shortens it to the length of a name.
std::string tidy_label(std::string_view label);

// Parses a list of names that are separated by commas, semicolons, bars or line ends.
Result<std::vector<std::string>> parse_names(std::string_view text);
Result<IpAddress> parse_address(std::string_view text);
std::optional<NodeRole> node_role_named(std::string_view name);

}  // namespace hydrant::formats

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
#include "controller/formats/text/vocabulary.hpp"
#include "controller/formats/topology/topology_draft.hpp"

namespace hydrant::formats {

// The positions in `link_fields`. The last is the Topology Zoo's capacity in bit/s.
enum class LinkTerm { a, b, name, capacity, cost, delay, length, srlgs, groups, zoo_speed };

inline constexpr std::array link_terms{
    Term{"a", "a source src from nodea aend enda sitea routera node1 sourcenode fromnode",
         Measure::text, true},
    Term{"b",
         "b target dst dest destination to nodeb nodez bend zend endb z siteb routerb node2 "
         "targetnode tonode",
         Measure::text, true},
    Term{"name", "name linkname link linkid circuit circuitid"},
    Term{"capacity_mbps", "capacity bandwidth bw speed linkspeed linkcapacity cap rate",
         Measure::rate},
    Term{"cost", "cost metric temetric igpmetric igpcost weight", Measure::number},
    Term{"delay_ms", "delay latency", Measure::delay},
    Term{"length_km", "lengthkm distancekm distkm km dist", Measure::number},
    Term{"srlgs", "srlgs srlg"},
    Term{"groups", "groups group admingroups admingroup affinity"},
    Term{"LinkSpeedRaw", "linkspeedraw", Measure::number}};

struct Attribute {
  std::string_view name;
  Value value;
};

// Adds nodes and links to a ParsedTopology, and fills in their fields from their attributes. The
// format's reader supplies a node's id or a link's ends. Unknown attributes are ignored.
class AttributeReader {
 public:
  explicit AttributeReader(TopologyDraft& draft) : draft_(draft) {}

  void add_node(DraftNode node, std::span<const Attribute> attributes);
  void add_link(DraftLink link, std::span<const Attribute> attributes);

 private:
  // A cache of the field, if any, that each attribute name stands for.
  using Headings = std::map<std::string, std::optional<Heading>, std::less<>>;
  class Record;

  TopologyDraft& draft_;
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

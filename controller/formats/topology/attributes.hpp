// What the free-form attributes of nodes and links mean. GraphML, GML, node-link JSON and CSV all
// read them by the same vocabulary.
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

// Positions in `link_terms`.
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

// Reads the attributes of a graph's nodes and links into a draft.
class AttributeReader {
 public:
  explicit AttributeReader(TopologyDraft& draft) : draft_(draft) {}

  void add_node(DraftNode node, std::span<const Attribute> attributes);
  void add_link(DraftLink link, std::span<const Attribute> attributes);

 private:
  // What each name met so far means.
  using Headings = std::map<std::string, std::optional<Heading>, std::less<>>;
  class Record;

  TopologyDraft& draft_;
  Headings node_headings_;
  Headings link_headings_;
  bool noted_unit_ = false;
};

// The members of an object, as attributes.
std::vector<Attribute> attributes_of(Value object);

// A label from a drawing, on one line and short enough to be a name.
std::string tidy_label(std::string_view label);

// Names between commas, semicolons or bars.
Result<std::vector<std::string>> parse_names(std::string_view text);
Result<IpAddress> parse_address(std::string_view text);
std::optional<NodeRole> node_role_named(std::string_view name);

}  // namespace hydrant::formats

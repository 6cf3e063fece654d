// A topology as a file states it, before it is checked. Each format's reader produces a
// ParsedTopology, and `assemble_topology` applies the rules that all formats share.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "controller/formats/text/read_error.hpp"
#include "controller/formats/text/text.hpp"
#include "controller/formats/topology/topology_reader.hpp"

namespace hydrant::formats {

inline constexpr double largest_cost = 1e12;
inline constexpr double longest_km = 1e9;

// Returns the milliseconds that light takes through this length of fibre, to the microsecond.
double delay_over_km(double km);

struct ParsedNode {
  Line line;
  std::string id;  // how links refer to the node
  Node node;       // if its name is empty, the id becomes the name
  // A position that may be in degrees, or may only be a point in a drawing.
  std::optional<Coordinates> position;
};

// One direction of a link. Values that the file does not give are left empty.
struct ParsedDirection {
  std::optional<Bandwidth> capacity;
  std::optional<double> cost;
  std::optional<double> delay_ms;
  IpAddress address;
  std::vector<std::string> groups;
  std::vector<std::string> srlgs;
  std::vector<Component> components;
};

struct ParsedLink {
  Line line;
  std::string name;
  // `a` and `b` are the ids of the nodes at the link's ends.
  std::string a;
  std::string b;
  // If set, this entry describes only the direction from `a` to `b`. The file may list the opposite
  // direction as another entry.
  bool is_arc = false;
  ParsedDirection forward;
  std::unique_ptr<ParsedDirection> reverse;  // null if it is the same as `forward`
  std::optional<Bandwidth> largest_module;   // the largest capacity that SNDlib says can be added
};

// The nodes and links of one file. Values may be missing, names may repeat, and links may refer to
// nodes that do not exist.
struct ParsedTopology {
  std::string format;
  std::string name;
  // If set, repeated link names and links from a node to itself are errors. Otherwise they are
  // renamed or dropped, with a note.
  bool is_strict = false;
  // If set, links are sorted by their ends. Tools write the same graph's edges in different orders,
  // and the planner breaks ties by a link's position, so the order would otherwise change plans.
  bool sorts_links = false;
  std::vector<ParsedNode> nodes;
  std::deque<ParsedLink> links;
  Notes notes;
  std::size_t listed = 0;  // the number of SRLGs, groups and components on all links

  // These throw a ReadError if the topology would exceed a limit.
  void add(ParsedNode node);
  void add(ParsedLink link);

  // Creates a node for each name at the end of a link. This is for files that list only links.
  void add_nodes_of_links();
};

// Merges each arc (an entry with `is_arc` set) and its opposite into one link. An arc without an
// opposite becomes a one-way link if most arcs come in pairs, and a full-duplex link otherwise.
void pair_arcs(ParsedTopology& parsed);

// Checks a parsed topology, fills in what it lacks, and builds the Topology. Throws a ReadError if
// it is not valid.
TopologyFile assemble_topology(ParsedTopology parsed, const TopologyOptions& options);

}  // namespace hydrant::formats

// A topology as a file states it, gaps and repeats included. Each format's reader fills one, and
// `complete` applies the rules that all formats share.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "controller/formats/text/refusal.hpp"
#include "controller/formats/text/text.hpp"
#include "controller/formats/topology/topology_reader.hpp"

namespace hydrant::formats {

inline constexpr double largest_cost = 1e12;
inline constexpr double longest_km = 1e9;

// The time that light takes in so much fibre, to the microsecond.
double delay_over_km(double km);

struct DraftNode {
  Line line;
  std::string id;  // what links call it
  Node node;       // with no name, it is called by its id
  // Coordinates that may be degrees, or may be places in a drawing.
  std::optional<Coordinates> position;
};

struct DraftDirection {
  std::optional<Bandwidth> capacity;
  std::optional<double> cost;
  std::optional<double> delay_ms;
  IpAddress address;
  std::vector<std::string> groups;
  std::vector<std::string> srlgs;
  std::vector<Component> components;
};

struct DraftLink {
  Line line;
  std::string name;
  std::string a;
  std::string b;
  bool is_arc = false;  // one direction, whose opposite may be listed elsewhere
  DraftDirection forward;
  std::unique_ptr<DraftDirection> reverse;  // if it differs
  std::optional<Bandwidth> largest_module;  // what SNDlib says could be installed
};

struct TopologyDraft {
  std::string format;
  std::string name;
  // Whether repeated names and loops are mistakes, rather than things to mend.
  bool is_strict = false;
  // Tools write one graph's edges in different orders, and a link's position breaks ties in a plan.
  bool sorts_links = false;
  std::vector<DraftNode> nodes;
  std::deque<DraftLink> links;
  Notes notes;
  std::size_t listed = 0;  // SRLGs, groups and components, over all links

  // These refuse what is past a limit.
  void add(DraftNode node);
  void add(DraftLink link);

  // For a file that lists only links.
  void add_nodes_of_links();
};

// Joins each arc with its opposite.
void pair_arcs(TopologyDraft& draft);

TopologyFile complete(TopologyDraft draft, const TopologyOptions& options);

}  // namespace hydrant::formats

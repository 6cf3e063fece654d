#include "controller/model/exclusions.hpp"

#include <algorithm>

namespace hydrant {

std::set<ArcId> excluded_arcs(const Topology& topology, const Constraints& constraints) {
  std::set<ArcId> arcs;
  const auto exclude_link = [&](ArcId arc) { arcs.insert({arc, opposite(arc)}); };
  for (const std::string& name : constraints.exclude_links) {
    if (const auto link = topology.find_link(name)) exclude_link(forward_arc(*link));
  }
  for (const std::string& name :
       std::set(constraints.exclude_nodes.begin(), constraints.exclude_nodes.end())) {
    if (const auto node = topology.find_node(name)) {
      std::ranges::for_each(topology.arcs_from(*node), exclude_link);
    }
  }
  if (constraints.exclude_groups.empty()) return arcs;
  const std::set groups(constraints.exclude_groups.begin(), constraints.exclude_groups.end());
  for (const ArcId arc : topology.arc_ids()) {
    for (const std::string& group : topology.direction(arc).groups) {
      if (groups.contains(group)) arcs.insert(arc);
    }
  }
  return arcs;
}

}  // namespace hydrant

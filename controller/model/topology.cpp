#include "controller/model/topology.hpp"

#include <utility>

#include "controller/model/generated_addresses.hpp"

namespace hydrant {

Topology::Topology(std::string name, std::vector<Node> nodes, std::vector<Link> links)
    : name_(std::move(name)),
      nodes_(std::move(nodes)),
      links_(std::move(links)),
      arcs_from_(nodes_.size()) {
  generate_missing_addresses(nodes_, links_);
  for (const NodeId id : node_ids()) node_named_.emplace(node(id).name, id);
  for (const LinkId id : link_ids()) link_named_.emplace(link(id).name, id);
  for (const ArcId arc : arc_ids()) index_arc(arc);
  first_lane_.emplace_back(lanes_.size());
}

void Topology::index_arc(ArcId arc) {
  tails_.push_back(is_forward(arc) ? link(arc).a : link(arc).b);
  arcs_from_[tail(arc).value()].push_back(arc);

  first_lane_.emplace_back(lanes_.size());
  const Direction& side = direction(arc);
  if (side.components.empty()) lanes_.push_back({arc, std::nullopt, side.capacity});
  for (const Component& component : side.components) {
    lanes_.push_back({arc, component.id, component.capacity});
  }
}

std::optional<NodeId> Topology::find_node(std::string_view name) const {
  const auto found = node_named_.find(name);
  if (found == node_named_.end()) return std::nullopt;
  return found->second;
}

std::optional<LinkId> Topology::find_link(std::string_view name) const {
  const auto found = link_named_.find(name);
  if (found == link_named_.end()) return std::nullopt;
  return found->second;
}

}  // namespace hydrant

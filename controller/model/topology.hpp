// The backbone. A link is full duplex: each direction is an *arc*. Bandwidth is booked on *lanes*:
// an arc of a bundle has one lane for each component, and any other arc has exactly one.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/model/ids.hpp"
#include "support/address.hpp"

namespace hydrant {

enum class NodeRole { pe, p };

struct Coordinates {
  double lat = 0;
  double lon = 0;
  friend bool operator==(const Coordinates&, const Coordinates&) = default;
};

struct Node {
  std::string name;
  IpAddress router_id;
  NodeRole role = NodeRole::pe;
  std::optional<Coordinates> coordinates;
  friend bool operator==(const Node&, const Node&) = default;
};

// One member of a bundled link (RFC 4201), in one direction.
struct Component {
  ComponentId id;
  Bandwidth capacity;
  // The address at the sending end. It is unspecified if the component is unnumbered.
  IpAddress address;
  friend bool operator==(const Component&, const Component&) = default;
};

// What one direction of a link offers. Both directions list the same component ids, and the
// components' capacities add up to `capacity`.
struct Direction {
  Bandwidth capacity;
  double cost = 1;
  double delay_ms = 0;
  IpAddress address;  // the interface's address at the sending end
  std::vector<std::string> groups;
  std::vector<std::string> srlgs;
  std::vector<Component> components;
  friend bool operator==(const Direction&, const Direction&) = default;
};

struct Link {
  std::string name;
  NodeId a;
  NodeId b;
  Direction forward;  // from a to b
  Direction reverse;
  friend bool operator==(const Link&, const Link&) = default;
};

// An arc, or one component of a bundled arc.
struct Lane {
  ArcId arc;
  std::optional<ComponentId> component;
  Bandwidth capacity;
};

// Link n has the arcs 2n, from a to b, and 2n + 1, from b to a.
constexpr ArcId forward_arc(LinkId link) {
  return ArcId(link.value() * std::uint64_t{2});
}
constexpr ArcId opposite(ArcId arc) {
  return ArcId(arc.value() ^ 1U);
}
constexpr LinkId link_of(ArcId arc) {
  return LinkId(arc.value() / 2);
}
constexpr bool is_forward(ArcId arc) {
  return arc.value() % 2 == 0;
}

// An immutable backbone. A node or a link can be looked up by its name, or by its id, which is its
// index in `nodes()` or `links()`.
class Topology {
 public:
  Topology() = default;

  // Names and given addresses must be unique, and no link may join a node to itself. The readers of
  // topology files check both rules. The constructor generates the router IDs and link addresses
  // that are unspecified.
  Topology(std::string name, std::vector<Node> nodes, std::vector<Link> links);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Link>& links() const { return links_; }

  [[nodiscard]] IdRange<NodeId> node_ids() const { return IdRange<NodeId>(nodes_.size()); }
  [[nodiscard]] IdRange<LinkId> link_ids() const { return IdRange<LinkId>(links_.size()); }
  [[nodiscard]] IdRange<ArcId> arc_ids() const { return IdRange<ArcId>(2 * links_.size()); }
  [[nodiscard]] IdRange<LaneId> lane_ids() const { return IdRange<LaneId>(lanes_.size()); }

  [[nodiscard]] const Node& node(NodeId id) const { return nodes_[id.value()]; }
  [[nodiscard]] const Link& link(LinkId id) const { return links_[id.value()]; }
  [[nodiscard]] const Link& link(ArcId arc) const { return link(link_of(arc)); }
  [[nodiscard]] const Lane& lane(LaneId id) const { return lanes_[id.value()]; }
  [[nodiscard]] const Direction& direction(ArcId arc) const {
    return is_forward(arc) ? link(arc).forward : link(arc).reverse;
  }

  // An arc leaves its tail and reaches its head.
  [[nodiscard]] NodeId tail(ArcId arc) const { return tails_[arc.value()]; }
  [[nodiscard]] NodeId head(ArcId arc) const { return tail(opposite(arc)); }

  [[nodiscard]] std::span<const ArcId> arcs_from(NodeId node) const {
    return arcs_from_[node.value()];
  }
  [[nodiscard]] IdRange<LaneId> lanes_of(ArcId arc) const {
    return {first_lane_[arc.value()], first_lane_[arc.value() + 1]};
  }

  [[nodiscard]] std::optional<NodeId> find_node(std::string_view name) const;
  [[nodiscard]] std::optional<LinkId> find_link(std::string_view name) const;

  friend bool operator==(const Topology& a, const Topology& b) {
    return a.name_ == b.name_ && a.nodes_ == b.nodes_ && a.links_ == b.links_;
  }

 private:
  void index_arc(ArcId arc);

  std::string name_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;

  std::vector<NodeId> tails_;
  std::vector<Lane> lanes_;
  // The first lane of each arc, indexed by ArcId. One more entry at the end holds the lane count.
  std::vector<LaneId> first_lane_;
  std::vector<std::vector<ArcId>> arcs_from_;
  std::map<std::string, NodeId, std::less<>> node_named_;
  std::map<std::string, LinkId, std::less<>> link_named_;
};

}  // namespace hydrant

#include "southbound/rsvp/driver/address_map.hpp"

#include "southbound/rsvp/extensions/dead_links.hpp"

namespace hydrant::rsvp_driver {
namespace {

using rsvp::Hop;

bool is_component(const Hop& hop) {
  return !hop.upstream &&
         (hop.kind == Hop::Kind::component_id || hop.kind == Hop::Kind::component_address);
}

}  // namespace

AddressMap::AddressMap(std::shared_ptr<const Topology> topology) : topology_(std::move(topology)) {
  for (const NodeId id : topology_->node_ids()) routers_[topology_->node(id).router_id] = id;
  for (const ArcId arc : topology_->arc_ids()) arcs_[topology_->direction(arc).address] = arc;
}

std::optional<NodeId> AddressMap::node_with(const IpAddress& address) const {
  if (const auto router = routers_.find(address); router != routers_.end()) return router->second;
  const auto arc = arcs_.find(address);
  return arc == arcs_.end() ? std::nullopt : std::optional(topology_->tail(arc->second));
}

std::string AddressMap::name_of(const IpAddress& router) const {
  const auto node = node_with(router);
  return node ? topology_->node(*node).name : router.text();
}

void AddressMap::append_hops(rsvp::Route& route, LaneId id) const {
  const Lane& lane = topology_->lane(id);
  route.push_back(Hop::strict(topology_->direction(opposite(lane.arc)).address));
  for (const Component& component : topology_->direction(lane.arc).components) {
    if (component.id != lane.component) continue;
    route.push_back(component.address.is_unspecified()
                        ? Hop::component(component.id)
                        : Hop{.kind = Hop::Kind::component_address, .address = component.address});
  }
}

void AddressMap::append_lanes(std::vector<LaneId>& lanes, const rsvp::Route& recorded) const {
  for (auto hop = recorded.begin(); hop != recorded.end(); ++hop) {
    const std::optional<ArcId> arc = arc_toward(*hop);
    if (!arc) continue;
    const bool has_component = hop + 1 != recorded.end() && is_component(hop[1]);
    const auto lane = lane_on(*arc, has_component ? &hop[1] : nullptr);
    if (lane) lanes.push_back(*lane);
  }
}

std::optional<ArcId> AddressMap::arc_toward(const Hop& hop) const {
  const auto back = hop.kind == Hop::Kind::address ? arcs_.find(hop.address) : arcs_.end();
  return back == arcs_.end() ? std::nullopt : std::optional(opposite(back->second));
}

std::optional<LaneId> AddressMap::lane_on(ArcId arc, const Hop* component) const {
  std::optional<ComponentId> id;
  if (component != nullptr && component->kind == Hop::Kind::component_id) {
    id = ComponentId(component->number);
  } else if (component != nullptr) {
    for (const ArcId side : {arc, opposite(arc)}) {
      for (const Component& known : topology_->direction(side).components) {
        if (known.address == component->address) id = known.id;
      }
    }
  }
  for (const LaneId lane : topology_->lanes_of(arc)) {
    if (topology_->lane(lane).component == id) return lane;
  }
  return std::nullopt;
}

std::optional<LaneId> AddressMap::lane_named_by(const rsvp::ErrorSpec& error) const {
  const auto names = extensions::lanes_named_by(error.interfaces);
  const auto arc = names.empty() ? arcs_.end() : arcs_.find(names.front().interface);
  if (arc == arcs_.end()) return std::nullopt;
  const Hop component = Hop::component(names.front().component.value_or(ComponentId()));
  return lane_on(arc->second, names.front().component ? &component : nullptr);
}

std::string AddressMap::text_of(LaneId id) const {
  const Lane& lane = topology_->lane(id);
  const std::string link = fmt::format("link {} toward {}", topology_->link(lane.arc).name,
                                       topology_->node(topology_->head(lane.arc)).name);
  return lane.component ? fmt::format("component {} of {}", lane.component->value(), link) : link;
}

std::string_view text_of(rsvp::VpnNack::Reason reason) {
  using Reason = rsvp::VpnNack::Reason;
  switch (reason) {
    case Reason::quit:
      return "the site has quit";
    case Reason::policy:
      return "its policy forbids it";
    case Reason::integrity:
      return "the request is incomplete";
    case Reason::hose_collision:
      return "another has that Hose ID";
    case Reason::vpn_collision:
      return "another has that VPN ID";
  }
  return {};
}

}  // namespace hydrant::rsvp_driver

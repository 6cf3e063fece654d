#include "controller/model/protobuf/convert.hpp"
#include "schema/model.pb.h"

namespace hydrant::v1 {
namespace {

std::string bytes_of(const IpAddress& address) {
  return {address.bytes().begin(), address.bytes().end()};
}

IpAddress address_from(const std::string& bytes) {
  if (bytes.size() != 4 && bytes.size() != 16) throw BadMessage("an address has the wrong size");
  return IpAddress::from_bytes({reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()});
}

void write_node(const hydrant::Node& node, Node& message) {
  message.set_name(node.name);
  message.set_router_id(bytes_of(node.router_id));
  message.set_transit_only(node.role == NodeRole::p);
  if (node.coordinates) {
    message.mutable_coordinates()->set_lat(node.coordinates->lat);
    message.mutable_coordinates()->set_lon(node.coordinates->lon);
  }
}

hydrant::Node read_node(const Node& message) {
  hydrant::Node node{.name = message.name(),
                     .router_id = address_from(message.router_id()),
                     .role = message.transit_only() ? NodeRole::p : NodeRole::pe};
  if (message.has_coordinates()) {
    node.coordinates = {message.coordinates().lat(), message.coordinates().lon()};
  }
  return node;
}

void write_direction(const hydrant::Direction& side, Direction& message) {
  message.set_capacity_kbps(side.capacity.kbps());
  message.set_cost(side.cost);
  message.set_delay_ms(side.delay_ms);
  message.set_address(bytes_of(side.address));
  message.mutable_groups()->Add(side.groups.begin(), side.groups.end());
  message.mutable_srlgs()->Add(side.srlgs.begin(), side.srlgs.end());
  for (const Component& component : side.components) {
    Direction::Component& member = *message.add_components();
    member.set_id(component.id.value());
    member.set_capacity_kbps(component.capacity.kbps());
    member.set_address(bytes_of(component.address));
  }
}

hydrant::Direction read_direction(const Direction& message) {
  hydrant::Direction side{.capacity = Bandwidth::from_kbps(message.capacity_kbps()),
                          .cost = message.cost(),
                          .delay_ms = message.delay_ms(),
                          .address = address_from(message.address()),
                          .groups = {message.groups().begin(), message.groups().end()},
                          .srlgs = {message.srlgs().begin(), message.srlgs().end()}};
  for (const Direction::Component& member : message.components()) {
    side.components.push_back({.id = ComponentId(member.id()),
                               .capacity = Bandwidth::from_kbps(member.capacity_kbps()),
                               .address = address_from(member.address())});
  }
  return side;
}

}  // namespace

void write(const hydrant::Topology& topology, Topology& message) {
  message.set_name(topology.name());
  for (const hydrant::Node& node : topology.nodes()) write_node(node, *message.add_nodes());
  for (const hydrant::Link& link : topology.links()) {
    Link& added = *message.add_links();
    added.set_name(link.name);
    added.set_a(link.a.value());
    added.set_b(link.b.value());
    write_direction(link.forward, *added.mutable_forward());
    write_direction(link.reverse, *added.mutable_reverse());
  }
}

hydrant::Topology read(const Topology& message) {
  std::vector<hydrant::Node> nodes;
  for (const Node& node : message.nodes()) nodes.push_back(read_node(node));

  const IdRange<NodeId> all(nodes.size());
  std::vector<hydrant::Link> links;
  for (const Link& link : message.links()) {
    links.push_back({link.name(), read_id(link.a(), all), read_id(link.b(), all),
                     read_direction(link.forward()), read_direction(link.reverse())});
  }
  return {message.name(), std::move(nodes), std::move(links)};
}

}  // namespace hydrant::v1

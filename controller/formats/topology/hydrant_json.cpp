// Reads a topology from Hydrant's own JSON. It is the only topology format in which an unknown
// field is an error.
#include <algorithm>
#include <limits>
#include <set>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/topology/attributes.hpp"
#include "controller/formats/topology/topology_formats.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

constexpr std::size_t max_components = 1024;

IpAddress read_address(Value value) {
  return value.unwrap(parse_address(value.text()));
}

ParsedNode read_node(Value value) {
  value.allow_fields({"name", "router_id", "role", "lat", "lon"});
  ParsedNode parsed{.line = value.line(), .id = value.get("name").name()};
  if (const auto id = value.find("router_id")) parsed.node.router_id = read_address(*id);
  if (const auto role = value.find("role")) {
    const auto named = node_role_named(role->text());
    if (!named) role->invalid("the role {} is neither 'pe' nor 'p'", quote(role->text()));
    parsed.node.role = *named;
  }
  if (value.find("lat") || value.find("lon")) {
    parsed.node.coordinates = {value.get("lat").number(-90, 90),
                               value.get("lon").number(-180, 180)};
  }
  return parsed;
}

std::vector<Component> read_components(Value list) {
  std::vector<Component> components;
  std::set<ComponentId> ids;
  for (const Value value : list.list(max_components, "components")) {
    value.allow_fields({"id", "capacity_mbps", "address"});
    const Value id = value.get("id");
    Component component{ComponentId(id.whole_number(0, std::numeric_limits<std::uint32_t>::max())),
                        value.get("capacity_mbps").rate()};
    if (!ids.insert(component.id).second) id.invalid("duplicate component id {}", id.content());
    if (const auto address = value.find("address")) component.address = read_address(*address);
    components.push_back(component);
  }
  return components;
}

// Overwrites the fields of `side` that the object states. A bundle's capacity is the sum of its
// components' capacities.
void read_direction(Value value, ParsedDirection& side) {
  const auto capacity = value.find("capacity_mbps");
  if (capacity) side.capacity = capacity->rate();
  if (const auto cost = value.find("cost")) side.cost = cost->number(0, largest_cost);
  if (const auto delay = value.find("delay_ms")) side.delay_ms = delay->number(0, longest_delay_ms);
  if (const auto address = value.find("address")) side.address = read_address(*address);
  if (const auto groups = value.find("groups")) side.groups = groups->names();
  if (const auto srlgs = value.find("srlgs")) side.srlgs = srlgs->names();
  if (const auto list = value.find("components")) side.components = read_components(*list);
  if (side.components.empty()) return;

  Bandwidth total;
  for (const Component& component : side.components) total += component.capacity;
  if (capacity && side.capacity != total) {
    capacity->invalid("the capacity is {} Mbit/s, but the components add up to {}",
                      mbps_text(*side.capacity), mbps_text(total));
  }
  side.capacity = value.unwrap(Bandwidth::from_mbps(total.mbps()));
}

// Returns a link's reverse direction. It starts as a copy of the forward direction without the
// addresses. If the link has a "reverse" object (`value`), its fields override the copy.
ParsedDirection read_reverse(std::optional<Value> value, const ParsedDirection& forward) {
  ParsedDirection side = forward;
  side.address = {};
  for (Component& component : side.components) component.address = {};
  if (!value) return side;

  value->allow_fields(
      {"capacity_mbps", "cost", "delay_ms", "srlgs", "groups", "components", "address"});
  read_direction(*value, side);
  if (!std::ranges::equal(side.components, forward.components, {}, &Component::id,
                          &Component::id)) {
    value->invalid("both directions must list the same component ids, in the same order");
  }
  return side;
}

ParsedLink read_link(Value value) {
  value.allow_fields({"name", "a", "b", "capacity_mbps", "cost", "delay_ms", "srlgs", "groups",
                      "components", "address", "reverse"});
  ParsedLink link{.line = value.line(), .a = value.get("a").name(), .b = value.get("b").name()};
  if (const auto name = value.find("name")) link.name = name->name();
  read_direction(value, link.forward);
  link.reverse =
      std::make_unique<ParsedDirection>(read_reverse(value.find("reverse"), link.forward));
  return link;
}

}  // namespace

ParsedTopology read_hydrant_json(Value root) {
  if (root.find("sites")) root.invalid("this is a VPN, where a topology was expected");
  root.allow_fields({"name", "nodes", "links"});
  ParsedTopology parsed{.format = "Hydrant JSON", .is_strict = true};
  if (const auto name = root.find("name"); name && !name->text().empty()) {
    parsed.name = name->name();
  }

  const auto nodes = root.find("nodes");
  const auto links = root.find("links");
  if (!nodes && !links) root.invalid("'nodes' and 'links' are missing");
  if (nodes) {
    for (const Value node : nodes->list(limits::nodes, "nodes")) parsed.add(read_node(node));
  }
  if (links) {
    for (const Value link : links->list(limits::links, "links")) parsed.add(read_link(link));
  }
  if (!nodes) parsed.add_nodes_of_links();
  return parsed;
}

}  // namespace hydrant::formats

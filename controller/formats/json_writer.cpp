#include "controller/formats/json_writer.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include "controller/model/generated_addresses.hpp"

namespace hydrant {
namespace {

using Json = nlohmann::ordered_json;

// Writes a whole number as an integer, so that it has no ".0".
Json number_json(double number) {
  const bool is_whole = number == std::floor(number) && std::abs(number) < 1e15;
  return is_whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
}

Json node_json(const Node& node) {
  Json json;
  json["name"] = node.name;
  json["router_id"] = node.router_id.text();
  json["role"] = node.role == NodeRole::pe ? "pe" : "p";
  if (node.coordinates) {
    json["lat"] = number_json(node.coordinates->lat);
    json["lon"] = number_json(node.coordinates->lon);
  }
  return json;
}

Json components_json(const std::vector<Component>& components) {
  Json list = Json::array();
  for (const Component& component : components) {
    Json& json = list.emplace_back();
    json["id"] = component.id.value();
    json["capacity_mbps"] = rate_json(component.capacity);
    if (!component.address.is_unspecified()) json["address"] = component.address.text();
  }
  return list;
}

// Adds the fields of `side` that differ from what a reader would assume if they were left out.
void add_differences(Json& json, const Direction& side, const Direction& assumed) {
  if (side.capacity != assumed.capacity) json["capacity_mbps"] = rate_json(side.capacity);
  if (side.cost != assumed.cost) json["cost"] = number_json(side.cost);
  if (side.delay_ms != assumed.delay_ms) json["delay_ms"] = number_json(side.delay_ms);
  if (side.srlgs != assumed.srlgs) json["srlgs"] = side.srlgs;
  if (side.groups != assumed.groups) json["groups"] = side.groups;
  if (side.components != assumed.components) json["components"] = components_json(side.components);
  if (side.address != assumed.address) json["address"] = side.address.text();
}

// Returns a link with the same name and ends as `link`, with generated addresses and no other
// values. A reader generates the same addresses, so the writer can leave out any that match.
Link bare_link(const Topology& topology, const Link& link) {
  std::vector<Node> ends{{.router_id = topology.node(link.a).router_id},
                         {.router_id = topology.node(link.b).router_id}};
  std::vector<Link> alone{{link.name, NodeId(0), NodeId(1)}};
  generate_missing_addresses(ends, alone);
  return std::move(alone.front());
}

Json link_json(const Topology& topology, const Link& link) {
  Json json;
  json["name"] = link.name;
  json["a"] = topology.node(link.a).name;
  json["b"] = topology.node(link.b).name;
  json["capacity_mbps"] = rate_json(link.forward.capacity);
  json["cost"] = number_json(link.forward.cost);
  json["delay_ms"] = number_json(link.forward.delay_ms);
  const Link bare = bare_link(topology, link);
  add_differences(json, link.forward, bare.forward);

  // A reader assumes that the reverse direction equals the forward one, except for its addresses.
  Direction mirror = link.forward;
  mirror.address = bare.reverse.address;
  for (Component& component : mirror.components) component.address = {};
  if (link.reverse != mirror) add_differences(json["reverse"], link.reverse, mirror);
  return json;
}

Json site_json(const Topology& topology, const Site& site) {
  Json json;
  json["name"] = site.name;
  json["pe"] = topology.node(site.pe).name;
  json["send_mbps"] = rate_json(site.send);
  json["receive_mbps"] = rate_json(site.receive);
  json["role"] = site.role == SiteRole::hub ? "hub" : "spoke";
  if (site.dynamic) {
    json["dynamic"]["max_send_mbps"] = rate_json(site.dynamic->max_send);
    json["dynamic"]["max_receive_mbps"] = rate_json(site.dynamic->max_receive);
  }
  return json;
}

Json constraints_json(const Constraints& constraints) {
  Json json;
  if (constraints.max_delay_ms) json["max_delay_ms"] = number_json(*constraints.max_delay_ms);
  json["exclude_links"] = constraints.exclude_links;
  json["exclude_nodes"] = constraints.exclude_nodes;
  json["exclude_groups"] = constraints.exclude_groups;
  return json;
}

// Appends the value on one line, with a space after each comma and colon outside strings.
void append_spaced(std::string& text, const Json& json) {
  bool is_quoted = false;
  bool is_escaped = false;
  for (const char c : json.dump()) {
    text += c;
    if (!is_quoted && (c == ',' || c == ':')) text += ' ';
    if (c == '"' && !is_escaped) is_quoted = !is_quoted;
    is_escaped = c == '\\' && !is_escaped;
  }
}

// Appends a JSON list with one item on each line.
template <typename Item, typename ToJson>
void append_lines(std::string& text, const std::vector<Item>& items, ToJson to_json) {
  text += '[';
  for (const Item& item : items) {
    text += &item == items.data() ? "\n    " : ",\n    ";
    append_spaced(text, to_json(item));
  }
  text += items.empty() ? "]" : "\n  ]";
}

}  // namespace

Json rate_json(Bandwidth rate) {
  return number_json(rate.mbps());
}

Json topology_json(const Topology& topology) {
  Json nodes = Json::array();
  Json links = Json::array();
  for (const Node& node : topology.nodes()) nodes.push_back(node_json(node));
  for (const Link& link : topology.links()) links.push_back(link_json(topology, link));
  // An ordered_json object copies its members whenever it grows, so create every key before moving
  // the large lists in.
  Json json{{"name", topology.name()}, {"nodes", nullptr}, {"links", nullptr}};
  json["nodes"] = std::move(nodes);
  json["links"] = std::move(links);
  return json;
}

Json vpn_json(const Topology& topology, const Vpn& vpn) {
  Json json;
  json["name"] = vpn.name;
  if (!vpn.customer.empty()) json["customer"] = vpn.customer;
  json["model"] = name_of(vpn.model);
  json["sites"] = Json::array();
  if (vpn.constraints != Constraints()) json["constraints"] = constraints_json(vpn.constraints);
  for (const Site& site : vpn.sites) json["sites"].push_back(site_json(topology, site));
  return json;
}

std::string topology_text(const Topology& topology) {
  std::string text = "{\n  \"name\": " + Json(topology.name()).dump() + ",\n  \"nodes\": ";
  append_lines(text, topology.nodes(), node_json);
  text += ",\n  \"links\": ";
  append_lines(text, topology.links(), [&](const Link& link) { return link_json(topology, link); });
  text += "\n}\n";
  return text;
}

}  // namespace hydrant

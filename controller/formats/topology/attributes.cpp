#include "controller/formats/topology/attributes.hpp"

#include <algorithm>
#include <cmath>

#include "controller/formats/text/names.hpp"
#include "controller/formats/text/numbers.hpp"

namespace hydrant::formats {
namespace {

// The positions in `node_fields`. The Topology Zoo marks a junction of lines, where no site can
// attach, with the attribute "hyperedge".
enum class NodeField { name, lat, lon, position, role, router_id, junction };

constexpr std::array node_fields{FieldSpec{"name", "label name hostname"},
                                 FieldSpec{"lat", "latitude lat"},
                                 FieldSpec{"lon", "longitude lon lng long"},
                                 FieldSpec{"pos", "pos"},
                                 FieldSpec{"role", "role"},
                                 FieldSpec{"router_id", "routerid loopback"},
                                 FieldSpec{"hyperedge", "hyperedge"}};

constexpr std::size_t max_attributes = 1000;
constexpr std::size_t max_names_in_a_cell = 1000;

// Returns whether the value is blank or NaN, which is how pandas and NetworkX write a missing one.
bool is_absent(Value value) {
  if (value.kind() == Kind::list) return false;
  const std::string_view text = trim(value.content());
  return text.empty() || text == "nan" || text == "NAN";
}

double number_in(Value value) {
  return value.unwrap(parse_number(value.content()));
}

double number_in(Value value, double min, double max) {
  return value.unwrap(within(number_in(value), min, max));
}

std::vector<std::string> names_in(Value value) {
  if (value.kind() != Kind::list) return value.unwrap(parse_names(value.content()));
  std::vector<std::string> names;
  for (const Value item : value.list(max_names_in_a_cell, "names")) {
    names.push_back(item.unwrap(checked_name(item.content())));
  }
  return names;
}

// Reads a position written as [x, y], as NetworkX stores it.
std::optional<Coordinates> position_in(Value value) {
  if (value.kind() != Kind::list || value.size() != 2) return std::nullopt;
  const std::vector<Value> pair = value.all("");
  return Coordinates{.lat = number_in(pair[1]), .lon = number_in(pair[0])};
}

}  // namespace

// The attributes of one node or link, indexed by field. If several attributes match a field, the
// one with the lowest HeadingMatch::rank is kept. Among equal ranks, the first is kept.
class AttributeReader::Record {
 public:
  struct Found {
    Value value;
    HeadingMatch heading;
    std::string_view name;
  };

  Record(std::span<const Attribute> attributes, std::span<const FieldSpec> fields,
         Headings& headings) {
    for (const auto& [name, value] : attributes) {
      const auto known = headings.find(name);
      const auto heading = known != headings.end() ? known->second : match_heading(name, fields);
      if (known == headings.end() && headings.size() < max_attributes) {
        headings.emplace(name, heading);
      }
      if (!heading || is_absent(value)) continue;
      std::optional<Found>& best = found_.at(heading->field);
      if (!best || heading->rank < best->heading.rank) best = Found{value, *heading, name};
    }
  }

  template <typename FieldId>
  const std::optional<Found>& operator[](FieldId field) const {
    return found_.at(static_cast<std::size_t>(field));
  }

 private:
  std::array<std::optional<Found>, std::max(link_fields.size(), node_fields.size())> found_;
};

void AttributeReader::add_node(ParsedNode parsed, std::span<const Attribute> attributes) {
  const Record record(attributes, node_fields, node_headings_);
  Node& node = parsed.node;
  if (const auto& name = record[NodeField::name]) node.name = tidy_label(name->value.content());
  if (record[NodeField::lat] && record[NodeField::lon]) {
    node.coordinates = {number_in(record[NodeField::lat]->value, -90, 90),
                        number_in(record[NodeField::lon]->value, -180, 180)};
  }
  if (const auto& pos = record[NodeField::position]) parsed.position = position_in(pos->value);
  if (const auto& role = record[NodeField::role]) {
    node.role = node_role_named(role->value.content()).value_or(NodeRole::pe);
  }
  if (const auto& junction = record[NodeField::junction]) {
    const std::string flag = ascii_lower(junction->value.content());
    if (flag == "1" || flag == "true") node.role = NodeRole::p;
  }
  if (const auto& id = record[NodeField::router_id]) {
    node.router_id = id->value.unwrap(parse_address(id->value.content()));
  }
  parsed_.add(std::move(parsed));
}

void AttributeReader::add_link(ParsedLink link, std::span<const Attribute> attributes) {
  const Record record(attributes, link_fields, link_headings_);
  ParsedDirection& side = link.forward;
  if (const auto& name = record[LinkField::name]) link.name = tidy_label(name->value.content());
  if (const auto& speed = record[LinkField::zoo_speed]) {
    side.capacity = speed->value.unwrap(parse_rate(speed->value.content(), *rate_unit("bit/s")));
  } else if (const auto& rate = record[LinkField::capacity]; rate && rate->name != "LinkSpeed") {
    // The Topology Zoo's LinkSpeed is never read as a capacity. Its unit is in another attribute,
    // and on the links that have no LinkSpeedRaw it holds a range instead of a number.
    const std::string_view text = rate->value.content();
    side.capacity = rate->value.unwrap(parse_rate(text, rate->heading.unit.value_or(1)));
    if (!rate->heading.unit && parse_number(text) && !noted_unit_) {
      noted_unit_ = true;
      parsed_.notes.push_back(fmt::format("read {} as Mbit/s", quote(rate->name)));
    }
  }
  if (const auto& cost = record[LinkField::cost]) {
    side.cost = number_in(cost->value, 0, largest_cost);
  }
  if (const auto& delay = record[LinkField::delay]) {
    const Value value = delay->value;
    side.delay_ms = value.unwrap(parse_delay_ms(value.content(), delay->heading.unit.value_or(1)));
  } else if (const auto& length = record[LinkField::length]) {
    side.delay_ms = delay_over_km(number_in(length->value, 0, longest_km));
  }
  if (const auto& srlgs = record[LinkField::srlgs]) side.srlgs = names_in(srlgs->value);
  if (const auto& groups = record[LinkField::groups]) side.groups = names_in(groups->value);
  parsed_.add(std::move(link));
}

std::vector<Attribute> attributes_of(Value object) {
  std::vector<Attribute> attributes;
  if (object.object().size() > max_attributes) {
    object.reject(ErrorKind::too_large, "the attributes are past the limit of {}", max_attributes);
  }
  for (const Value member : object) attributes.push_back({member.key(), member});
  return attributes;
}

std::string tidy_label(std::string_view label) {
  std::string tidy;
  for (label = first_characters(trim(label), longest_name); !label.empty();) {
    const std::string_view piece = trim(take_until(label, "\n\r\t"));
    if (!piece.empty()) tidy.append(tidy.empty() ? "" : " ").append(piece);
  }
  return tidy;
}

Result<std::vector<std::string>> parse_names(std::string_view text) {
  std::vector<std::string> names;
  while (!text.empty()) {
    const std::string_view piece = trim(take_until(text, ",;|\n"));
    if (piece.empty()) continue;
    if (names.size() == max_names_in_a_cell) {
      return fail(ErrorKind::too_large, "the names are past the limit of {}", max_names_in_a_cell);
    }
    Result<std::string> name = checked_name(piece);
    if (!name) return pass_on(name);
    names.push_back(std::move(*name));
  }
  return names;
}

Result<IpAddress> parse_address(std::string_view text) {
  const auto address = IpAddress::parse(trim(text));
  if (address && !address->is_unspecified() && text.find('\0') == std::string_view::npos) {
    return *address;
  }
  return fail(ErrorKind::invalid, "{} is not an IPv4 or IPv6 address", quote(text));
}

std::optional<NodeRole> node_role_named(std::string_view name) {
  const std::string lower = ascii_lower(trim(name));
  if (lower == "pe") return NodeRole::pe;
  if (lower == "p") return NodeRole::p;
  return std::nullopt;
}

}  // namespace hydrant::formats

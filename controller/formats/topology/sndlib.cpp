// Reads a topology from SNDlib's native text format or its XML. Demands and paths are ignored.
#include <algorithm>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/tokenizer.hpp"
#include "controller/formats/topology/topology_formats.hpp"

namespace hydrant::formats {
namespace {

// The numbers that SNDlib gives for a link. Capacities are in the file's unit.
struct Figures {
  double installed = 0;
  double routing_cost = 0;
  double largest_module = 0;
};

// Adds a link with its figures. In SNDlib, 0 means that a figure is not given.
void add_link(ParsedTopology& parsed, ParsedLink link, const Figures& figures, double unit) {
  const auto rate = [&](double amount) -> std::optional<Bandwidth> {
    if (amount == 0) return std::nullopt;
    return link.line.unwrap(Bandwidth::from_mbps(amount * unit));
  };
  link.forward.capacity = rate(figures.installed);
  link.largest_module = rate(figures.largest_module);
  if (figures.routing_cost != 0) {
    link.forward.cost = link.line.unwrap(within(figures.routing_cost, 0, largest_cost));
  }
  parsed.add(std::move(link));
}

double unit_named(std::string_view name, Line line) {
  const auto unit = rate_unit(name);
  if (!unit) line.invalid("unknown unit {}", quote(name));
  return *unit;
}

constexpr std::string_view no_unit_note = "the file states no unit: read capacities as Mbit/s";

// Reads the native format, which is a series of sections such as "NODES ( ... )" with one entry on
// each line.
class NativeReader {
 public:
  explicit NativeReader(std::string_view text) : tokens_(text, "()=") {}

  ParsedTopology read() && {
    bool has_links = false;
    while (tokens_.next_line()) {
      const std::string_view section = tokens_.token("a section");
      if (section.starts_with('?')) continue;
      tokens_.expect("(");
      has_links = has_links || section == "LINKS";
      read_section(section);
    }
    if (!has_links) tokens_.malformed("the text ends before its LINKS section");
    if (!unit_) parsed_.notes.emplace_back(no_unit_note);
    return std::move(parsed_);
  }

 private:
  // Reads up to the section's closing parenthesis. If the section is unknown, it skips the contents
  // by counting the parentheses that open and close.
  void read_section(std::string_view section) {
    const Line start = tokens_.line();
    std::size_t depth = 0;
    while (depth > 0 || !tokens_.skip(")")) {
      if (tokens_.peek().empty()) {
        if (!tokens_.next_line()) {
          start.malformed("the {} section is never closed", excerpt(section));
        }
      } else if (section == "NODES") {
        read_node();
      } else if (section == "LINKS") {
        read_link();
      } else if (section == "META") {
        read_meta();
      } else {
        const std::string_view token = tokens_.token("");
        if (token == "(") ++depth;
        if (token == ")") --depth;
      }
    }
  }

  // Reads one line of the META section, in which only the unit matters.
  void read_meta() {
    if (tokens_.skip("unit") && tokens_.skip("=") && !tokens_.peek().empty()) {
      if (!parsed_.links.empty()) tokens_.malformed("the unit must come before the links");
      unit_ = unit_named(tokens_.peek(), tokens_.line());
    }
    while (!tokens_.peek().empty()) tokens_.token("");
  }

  void read_node() {
    ParsedNode node{.line = tokens_.line(), .id = std::string(tokens_.token("a node"))};
    if (tokens_.skip("(")) {
      const double x = tokens_.number("a longitude");
      node.position = {.lat = tokens_.number("a latitude"), .lon = x};
      tokens_.expect(")");
    }
    parsed_.add(std::move(node));
  }

  void read_link() {
    ParsedLink link{.line = tokens_.line(), .name = std::string(tokens_.token("a link"))};
    tokens_.expect("(");
    link.a = tokens_.token("the link's source");
    link.b = tokens_.token("the link's target");
    tokens_.expect(")");
    Figures figures{.installed = tokens_.number("the pre-installed capacity")};
    tokens_.number("the pre-installed capacity's cost");
    figures.routing_cost = tokens_.number("the routing cost");
    tokens_.number("the setup cost");
    tokens_.expect("(");
    while (!tokens_.skip(")")) {
      figures.largest_module = std::max(figures.largest_module, tokens_.number("a module or ')'"));
      tokens_.number("the module's cost");
    }
    add_link(parsed_, std::move(link), figures, unit_.value_or(1));
  }

  Tokenizer tokens_;
  ParsedTopology parsed_{.format = "SNDlib native"};
  std::optional<double> unit_;
};

// Returns the number in a child element, or 0 if the child or the parent is absent.
double number_under(std::optional<Value> parent, std::string_view key) {
  const auto value = parent ? parent->find(key) : std::nullopt;
  return value ? value->unwrap(parse_number(value->content())) : 0;
}

void read_xml_nodes(Value nodes, ParsedTopology& parsed) {
  const auto type = nodes.find("@coordinatesType");
  const bool is_drawing = type && type->content() == "pixel";
  if (is_drawing) parsed.notes.emplace_back("left out the nodes' positions, which are pixels");
  for (const Value element : nodes.all("node")) {
    ParsedNode node{.line = element.line(), .id = std::string(element.get("@id").content())};
    if (const auto at = element.find("coordinates"); at && !is_drawing) {
      node.position = {.lat = number_under(at, "y"), .lon = number_under(at, "x")};
    }
    parsed.add(std::move(node));
  }
}

Figures read_xml_figures(Value link) {
  Figures figures{.installed = number_under(link.find("preInstalledModule"), "capacity"),
                  .routing_cost = number_under(link, "routingCost")};
  if (const auto modules = link.find("additionalModules")) {
    for (const Value module : *modules) {
      figures.largest_module = std::max(figures.largest_module, number_under(module, "capacity"));
    }
  }
  return figures;
}

}  // namespace

bool looks_like_sndlib(std::string_view text) {
  Tokenizer tokens(text, "(");
  if (!tokens.next_line()) return false;
  if (tokens.skip("?SNDlib")) return true;
  return (tokens.skip("META") || tokens.skip("NODES")) && tokens.skip("(");
}

ParsedTopology read_sndlib_native(std::string_view text) {
  return NativeReader(text).read();
}

ParsedTopology read_sndlib_xml(Value root) {
  ParsedTopology parsed{.format = "SNDlib XML"};
  const auto stated = root.find("meta").value_or(root).find("unit");
  const bool has_unit = stated && !stated->content().empty();
  const double unit = has_unit ? unit_named(stated->content(), stated->line()) : 1;
  if (!has_unit) parsed.notes.emplace_back(no_unit_note);

  const Value structure = root.get("networkStructure");
  read_xml_nodes(structure.get("nodes"), parsed);
  for (const Value link : structure.get("links").all("link")) {
    add_link(parsed,
             {.line = link.line(),
              .name = std::string(link.get("@id").content()),
              .a = std::string(link.get("source").content()),
              .b = std::string(link.get("target").content())},
             read_xml_figures(link), unit);
  }
  return parsed;
}

}  // namespace hydrant::formats

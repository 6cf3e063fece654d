// Reads a topology from SNDlib's native text format or its XML. Demands and paths are ignored.
#include <algorithm>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/words.hpp"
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
void add_link(TopologyDraft& draft, DraftLink link, const Figures& figures, double unit) {
  const auto rate = [&](double amount) -> std::optional<Bandwidth> {
    if (amount == 0) return std::nullopt;
    return link.line.take(Bandwidth::from_mbps(amount * unit));
  };
  link.forward.capacity = rate(figures.installed);
  link.largest_module = rate(figures.largest_module);
  if (figures.routing_cost != 0) {
    link.forward.cost = link.line.take(within(figures.routing_cost, 0, largest_cost));
  }
  draft.add(std::move(link));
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
  explicit NativeReader(std::string_view text) : words_(text, "()=") {}

  TopologyDraft read() && {
    bool has_links = false;
    while (words_.next_line()) {
      const std::string_view section = words_.word("a section");
      if (section.starts_with('?')) continue;
      words_.expect("(");
      has_links = has_links || section == "LINKS";
      read_section(section);
    }
    if (!has_links) words_.malformed("the text ends before its LINKS section");
    if (!unit_) draft_.notes.emplace_back(no_unit_note);
    return std::move(draft_);
  }

 private:
  // Reads up to the section's closing parenthesis. An unknown section is skipped by matching its
  // parentheses.
  void read_section(std::string_view section) {
    const Line start = words_.line();
    std::size_t depth = 0;
    while (depth > 0 || !words_.skip(")")) {
      if (words_.peek().empty()) {
        if (!words_.next_line()) {
          start.malformed("the {} section is never closed", excerpt(section));
        }
      } else if (section == "NODES") {
        read_node();
      } else if (section == "LINKS") {
        read_link();
      } else if (section == "META") {
        read_meta();
      } else {
        const std::string_view word = words_.word("");
        if (word == "(") ++depth;
        if (word == ")") --depth;
      }
    }
  }

  // Reads one line of the META section, in which only the unit matters.
  void read_meta() {
    if (words_.skip("unit") && words_.skip("=") && !words_.peek().empty()) {
      if (!draft_.links.empty()) words_.malformed("the unit must come before the links");
      unit_ = unit_named(words_.peek(), words_.line());
    }
    while (!words_.peek().empty()) words_.word("");
  }

  void read_node() {
    DraftNode node{.line = words_.line(), .id = std::string(words_.word("a node"))};
    if (words_.skip("(")) {
      const double x = words_.number("a longitude");
      node.position = {.lat = words_.number("a latitude"), .lon = x};
      words_.expect(")");
    }
    draft_.add(std::move(node));
  }

  void read_link() {
    DraftLink link{.line = words_.line(), .name = std::string(words_.word("a link"))};
    words_.expect("(");
    link.a = words_.word("the link's source");
    link.b = words_.word("the link's target");
    words_.expect(")");
    Figures figures{.installed = words_.number("the pre-installed capacity")};
    words_.number("the pre-installed capacity's cost");
    figures.routing_cost = words_.number("the routing cost");
    words_.number("the setup cost");
    words_.expect("(");
    while (!words_.skip(")")) {
      figures.largest_module = std::max(figures.largest_module, words_.number("a module or ')'"));
      words_.number("the module's cost");
    }
    add_link(draft_, std::move(link), figures, unit_.value_or(1));
  }

  Words words_;
  TopologyDraft draft_{.format = "SNDlib native"};
  std::optional<double> unit_;
};

// Returns the number in a child element, or 0 if the child or the parent is absent.
double number_under(std::optional<Value> parent, std::string_view key) {
  const auto value = parent ? parent->find(key) : std::nullopt;
  return value ? value->take(parse_number(value->content())) : 0;
}

void read_xml_nodes(Value nodes, TopologyDraft& draft) {
  const auto type = nodes.find("@coordinatesType");
  const bool is_drawing = type && type->content() == "pixel";
  if (is_drawing) draft.notes.emplace_back("left out the nodes' positions, which are pixels");
  for (const Value element : nodes.all("node")) {
    DraftNode node{.line = element.line(), .id = std::string(element.get("@id").content())};
    if (const auto at = element.find("coordinates"); at && !is_drawing) {
      node.position = {.lat = number_under(at, "y"), .lon = number_under(at, "x")};
    }
    draft.add(std::move(node));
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
  Words words(text, "(");
  if (!words.next_line()) return false;
  if (words.skip("?SNDlib")) return true;
  return (words.skip("META") || words.skip("NODES")) && words.skip("(");
}

TopologyDraft read_sndlib_native(std::string_view text) {
  return NativeReader(text).read();
}

TopologyDraft read_sndlib_xml(Value root) {
  TopologyDraft draft{.format = "SNDlib XML"};
  const auto stated = root.find("meta").value_or(root).find("unit");
  const bool has_unit = stated && !stated->content().empty();
  const double unit = has_unit ? unit_named(stated->content(), stated->line()) : 1;
  if (!has_unit) draft.notes.emplace_back(no_unit_note);

  const Value structure = root.get("networkStructure");
  read_xml_nodes(structure.get("nodes"), draft);
  for (const Value link : structure.get("links").all("link")) {
    add_link(draft,
             {.line = link.line(),
              .name = std::string(link.get("@id").content()),
              .a = std::string(link.get("source").content()),
              .b = std::string(link.get("target").content())},
             read_xml_figures(link), unit);
  }
  return draft;
}

}  // namespace hydrant::formats

// Reads a topology from a CSV table with one row for each link.
#include "controller/formats/text/csv_table.hpp"
#include "controller/formats/topology/attributes.hpp"
#include "controller/formats/topology/topology_formats.hpp"

namespace hydrant::formats {
namespace {

ParsedLink read_link(CsvTable& table) {
  ParsedLink link{.line = table.line(),
                  .a = table.get(LinkField::a).name(),
                  .b = table.get(LinkField::b).name()};
  ParsedDirection& side = link.forward;
  if (const auto name = table.find(LinkField::name)) link.name = name->name();
  if (const auto capacity = table.find(LinkField::capacity)) side.capacity = capacity->rate();
  if (const auto cost = table.find(LinkField::cost)) side.cost = cost->number(0, largest_cost);
  if (const auto delay = table.find(LinkField::delay)) {
    side.delay_ms = delay->delay_ms();
  } else if (const auto length = table.find(LinkField::length)) {
    side.delay_ms = delay_over_km(length->number(0, longest_km));
  }
  if (const auto cell = table.find(LinkField::srlgs)) {
    side.srlgs = cell->unwrap(parse_names(cell->text()));
  }
  if (const auto cell = table.find(LinkField::groups)) {
    side.groups = cell->unwrap(parse_names(cell->text()));
  }
  return link;
}

}  // namespace

ParsedTopology read_links_csv(std::string_view text) {
  ParsedTopology parsed{.format = "CSV"};
  // A table has every field of a link but the last, which only the Topology Zoo's graphs use.
  const auto columns = std::span(link_fields).first(static_cast<std::size_t>(LinkField::zoo_speed));
  CsvTable table(text, columns,
                 "cannot tell the format: a topology is JSON, GraphML, GML, SNDlib, REPETITA, or a "
                 "CSV with a header such as a,b,capacity_mbps",
                 parsed.notes);
  while (table.next_row()) parsed.add(read_link(table));
  if (parsed.links.empty()) table.line().invalid("the table has no links below its header");
  parsed.add_nodes_of_links();
  return parsed;
}

}  // namespace hydrant::formats

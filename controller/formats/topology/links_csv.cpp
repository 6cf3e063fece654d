// Reads a topology from a CSV table with one row for each link.
#include "controller/formats/text/csv_table.hpp"
#include "controller/formats/topology/attributes.hpp"
#include "controller/formats/topology/topology_formats.hpp"

namespace hydrant::formats {
namespace {

DraftLink read_link(CsvTable& table) {
  DraftLink link{
      .line = table.line(), .a = table.get(LinkTerm::a).name(), .b = table.get(LinkTerm::b).name()};
  DraftDirection& side = link.forward;
  if (const auto name = table.find(LinkTerm::name)) link.name = name->name();
  if (const auto capacity = table.find(LinkTerm::capacity)) side.capacity = capacity->rate();
  if (const auto cost = table.find(LinkTerm::cost)) side.cost = cost->number(0, largest_cost);
  if (const auto delay = table.find(LinkTerm::delay)) {
    side.delay_ms = delay->delay_ms();
  } else if (const auto length = table.find(LinkTerm::length)) {
    side.delay_ms = delay_over_km(length->number(0, longest_km));
  }
  if (const auto cell = table.find(LinkTerm::srlgs)) {
    side.srlgs = cell->take(parse_names(cell->text()));
  }
  if (const auto cell = table.find(LinkTerm::groups)) {
    side.groups = cell->take(parse_names(cell->text()));
  }
  return link;
}

}  // namespace

TopologyDraft read_links_csv(std::string_view text) {
  TopologyDraft draft{.format = "CSV"};
  // A table has every field of a link but the last, which only the Topology Zoo's graphs use.
  const auto columns = std::span(link_terms).first(static_cast<std::size_t>(LinkTerm::zoo_speed));
  CsvTable table(text, columns,
                 "cannot tell the format: a topology is JSON, GraphML, GML, SNDlib, REPETITA, or a "
                 "CSV with a header such as a,b,capacity_mbps",
                 draft.notes);
  while (table.next_row()) draft.add(read_link(table));
  if (draft.links.empty()) table.line().invalid("the table has no links below its header");
  draft.add_nodes_of_links();
  return draft;
}

}  // namespace hydrant::formats

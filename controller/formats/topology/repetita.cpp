// Reads a topology from REPETITA's .graph format. It has a table of nodes, and then a table of arcs
// that refer to the nodes by position.
#include <algorithm>
#include <cmath>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/words.hpp"
#include "controller/formats/topology/topology_formats.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

// Reads one table: a title with a count, such as "NODES 104", a line of headings, and the rows.
template <typename ReadRow>
void read_table(Words& words, std::string_view title, std::size_t most, ReadRow read_row) {
  if (!words.next_line()) words.malformed("the text ends before {}", title);
  words.expect(title);
  const Line start = words.line();
  const double count = words.number("a count");
  if (count < 0 || count != std::floor(count)) words.malformed("{} is not a count", count);
  if (count > static_cast<double>(most)) {
    words.refuse(ErrorKind::too_large, "{} {} is past the limit of {} nodes and {} links", title,
                 count, limits::nodes, limits::links);
  }
  words.next_line();
  words.expect("label");
  for (std::size_t row = 0; row < static_cast<std::size_t>(count); ++row) {
    if (!words.next_line() || words.peek() == "EDGES") {
      start.malformed("{} promises {} rows, but has {}", title, count, row);
    }
    read_row();
    if (!words.peek().empty()) words.malformed("{} is one word too many", quote(words.peek()));
  }
}

DraftNode read_node(Words& words, std::size_t position) {
  DraftNode node{.line = words.line(), .id = std::to_string(position)};
  node.node.name = words.word("a label");
  const double x = words.number("x");
  node.position = {.lat = words.number("y"), .lon = x};
  return node;
}

DraftLink read_arc(Words& words) {
  // Each direction has a label of its own, so neither names the link.
  words.word("a label");
  DraftLink arc{.line = words.line(), .is_arc = true};
  arc.a = words.word("the source");
  arc.b = words.word("the destination");
  arc.forward.cost = words.take(within(words.number("the weight"), 0, largest_cost));
  arc.forward.capacity = words.take(Bandwidth::from_mbps(words.number("the bandwidth") / 1000));
  arc.forward.delay_ms = words.take(within(words.number("the delay"), 0, longest_delay_ms));
  return arc;
}

// The files do not state the unit of delay, and some use milliseconds and others microseconds. No
// real link takes a second, so a delay of 1000 or more shows that the unit is microseconds.
void settle_delay_unit(TopologyDraft& draft) {
  const bool is_micro = std::ranges::any_of(
      draft.links, [](const DraftLink& arc) { return *arc.forward.delay_ms >= 1000; });
  for (DraftLink& arc : draft.links) *arc.forward.delay_ms /= is_micro ? 1000 : 1;
  draft.notes.push_back(fmt::format("read bandwidths as kbit/s, and delays as {}",
                                    is_micro ? "microseconds" : "milliseconds"));
}

}  // namespace

bool looks_like_repetita(std::string_view text) {
  Words words(text);
  return words.next_line() && words.skip("NODES") && parse_number(words.peek());
}

TopologyDraft read_repetita(std::string_view text) {
  TopologyDraft draft{.format = "REPETITA"};
  Words words(text);
  read_table(words, "NODES", limits::nodes,
             [&] { draft.add(read_node(words, draft.nodes.size())); });
  read_table(words, "EDGES", 2 * limits::links, [&] { draft.add(read_arc(words)); });
  if (words.next_line()) words.malformed("there are more rows than EDGES promises");
  settle_delay_unit(draft);
  return draft;
}

}  // namespace hydrant::formats

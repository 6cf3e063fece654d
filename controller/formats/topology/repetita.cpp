// Reads a topology from REPETITA's .graph format. It has a table of nodes, and then a table of arcs
// that refer to the nodes by position.
#include <algorithm>
#include <cmath>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/tokenizer.hpp"
#include "controller/formats/topology/topology_formats.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

// Reads one table: a title with a count, such as "NODES 104", a line of headings, and the rows.
template <typename ReadRow>
void read_table(Tokenizer& tokens, std::string_view title, std::size_t max, ReadRow read_row) {
  if (!tokens.next_line()) tokens.malformed("the text ends before {}", title);
  tokens.expect(title);
  const Line start = tokens.line();
  const double count = tokens.number("a count");
  if (count < 0 || count != std::floor(count)) tokens.malformed("{} is not a count", count);
  if (count > static_cast<double>(max)) {
    tokens.reject(ErrorKind::too_large, "{} {} is past the limit of {} nodes and {} links", title,
                  count, limits::nodes, limits::links);
  }
  tokens.next_line();
  tokens.expect("label");
  for (std::size_t row = 0; row < static_cast<std::size_t>(count); ++row) {
    if (!tokens.next_line() || tokens.peek() == "EDGES") {
      start.malformed("{} promises {} rows, but has {}", title, count, row);
    }
    read_row();
    if (!tokens.peek().empty()) tokens.malformed("{} is one word too many", quote(tokens.peek()));
  }
}

ParsedNode read_node(Tokenizer& tokens, std::size_t position) {
  ParsedNode node{.line = tokens.line(), .id = std::to_string(position)};
  node.node.name = tokens.token("a label");
  const double x = tokens.number("x");
  node.position = {.lat = tokens.number("y"), .lon = x};
  return node;
}

ParsedLink read_arc(Tokenizer& tokens) {
  // The label is skipped. The two directions of a link have different labels, so neither can serve
  // as the link's name.
  tokens.token("a label");
  ParsedLink arc{.line = tokens.line(), .is_arc = true};
  arc.a = tokens.token("the source");
  arc.b = tokens.token("the destination");
  arc.forward.cost = tokens.unwrap(within(tokens.number("the weight"), 0, largest_cost));
  arc.forward.capacity = tokens.unwrap(Bandwidth::from_mbps(tokens.number("the bandwidth") / 1000));
  arc.forward.delay_ms = tokens.unwrap(within(tokens.number("the delay"), 0, longest_delay_ms));
  return arc;
}

// The files do not state the unit of delay, and some use milliseconds and others microseconds. No
// real link takes a second, so a delay of 1000 or more shows that the unit is microseconds.
void convert_delays_to_ms(ParsedTopology& parsed) {
  const bool is_micro = std::ranges::any_of(
      parsed.links, [](const ParsedLink& arc) { return *arc.forward.delay_ms >= 1000; });
  for (ParsedLink& arc : parsed.links) *arc.forward.delay_ms /= is_micro ? 1000 : 1;
  parsed.notes.push_back(fmt::format("read bandwidths as kbit/s, and delays as {}",
                                     is_micro ? "microseconds" : "milliseconds"));
}

}  // namespace

bool looks_like_repetita(std::string_view text) {
  Tokenizer tokens(text);
  return tokens.next_line() && tokens.skip("NODES") && parse_number(tokens.peek());
}

ParsedTopology read_repetita(std::string_view text) {
  ParsedTopology parsed{.format = "REPETITA"};
  Tokenizer tokens(text);
  read_table(tokens, "NODES", limits::nodes,
             [&] { parsed.add(read_node(tokens, parsed.nodes.size())); });
  read_table(tokens, "EDGES", 2 * limits::links, [&] { parsed.add(read_arc(tokens)); });
  if (tokens.next_line()) tokens.malformed("there are more rows than EDGES promises");
  convert_delays_to_ms(parsed);
  return parsed;
}

}  // namespace hydrant::formats

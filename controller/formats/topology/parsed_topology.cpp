#include "controller/formats/topology/parsed_topology.hpp"

#include <algorithm>
#include <cmath>
#include <list>
#include <map>
#include <unordered_map>

#include "controller/formats/text/names.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

// For each arc (an entry for one direction of a link), returns the position of the arc that runs
// the opposite way, if there is one. Parallel arcs are paired in the order of the file.
std::vector<std::optional<std::size_t>> find_opposites(const std::deque<ParsedLink>& links) {
  std::vector<std::optional<std::size_t>> opposites(links.size());
  std::map<std::pair<std::string_view, std::string_view>, std::list<std::size_t>> waiting;
  for (std::size_t i = 0; i < links.size(); ++i) {
    const ParsedLink& arc = links[i];
    if (!arc.is_arc) continue;
    const auto others = waiting.find({arc.b, arc.a});
    if (others == waiting.end()) {
      waiting[{arc.a, arc.b}].push_back(i);
      continue;
    }
    opposites[i] = others->second.front();
    opposites[others->second.front()] = i;
    others->second.pop_front();
    if (others->second.empty()) waiting.erase(others);
  }
  return opposites;
}

}  // namespace

double delay_over_km(double km) {
  constexpr double km_per_ms = 200;
  return std::round(km / km_per_ms * 1000) / 1000;
}

void ParsedTopology::add(ParsedNode node) {
  if (nodes.size() == limits::nodes) {
    node.line.reject(ErrorKind::too_large, "the topology is past the limit of {} nodes",
                     limits::nodes);
  }
  nodes.push_back(std::move(node));
}

void ParsedTopology::add(ParsedLink link) {
  if (links.size() >= limits::links * (link.is_arc ? 2 : 1)) {
    link.line.reject(ErrorKind::too_large, "the topology is past the limit of {} links",
                     limits::links);
  }
  // An SRLG, group or component takes far more memory than the two bytes that can list it in a
  // file, so the limit on the file's size is not enough.
  constexpr std::size_t max_listed = 1'000'000;
  const ParsedDirection& side = link.forward;
  listed += side.srlgs.size() + side.groups.size() + side.components.size();
  if (listed > max_listed) {
    link.line.reject(ErrorKind::too_large,
                     "the topology is past the limit of {} SRLGs, groups and components",
                     max_listed);
  }
  links.push_back(std::move(link));
}

void ParsedTopology::add_nodes_of_links() {
  // Unless `is_strict` is set, "paris" in one row and "Paris" in another are the same node, so that
  // a slip of the shift key does not split the network.
  std::unordered_map<std::string, std::size_t> known;
  std::vector<std::string> respelled;
  for (ParsedLink& link : links) {
    for (std::string* end : {&link.a, &link.b}) {
      const auto [found, is_new] =
          known.try_emplace(is_strict ? *end : loose_key(*end), nodes.size());
      if (is_new) add(ParsedNode{.line = link.line, .id = *end});
      const std::string& id = nodes[found->second].id;
      if (*end == id) continue;
      respelled.push_back(*end);
      *end = id;
    }
  }
  if (!respelled.empty()) {
    notes.push_back("took as other spellings of earlier nodes: " + quote_list(respelled));
  }
}

void pair_arcs(ParsedTopology& parsed) {
  const auto opposites = find_opposites(parsed.links);
  const auto arcs = std::ranges::count_if(parsed.links, &ParsedLink::is_arc);
  const auto lone = arcs - std::ranges::count_if(opposites, [](auto at) { return at.has_value(); });
  // Drawing tools put an arrow on every line, so an arc without an opposite means a one-way link
  // only in a file where most arcs come in pairs.
  const bool lone_is_one_way = 2 * lone < arcs;

  std::size_t kept = 0;
  for (std::size_t i = 0; i < parsed.links.size(); ++i) {
    ParsedLink& link = parsed.links[i];
    if (opposites[i] && *opposites[i] < i) continue;
    if (opposites[i]) {
      ParsedDirection& back = parsed.links[*opposites[i]].forward;
      link.reverse = std::make_unique<ParsedDirection>(std::move(back));
    } else if (link.is_arc && lone_is_one_way) {
      link.reverse = std::make_unique<ParsedDirection>(link.forward);
      link.reverse->capacity = Bandwidth();
    }
    if (kept != i) parsed.links[kept] = std::move(link);
    ++kept;
  }
  parsed.links.resize(kept);

  if (lone == 0) return;
  parsed.notes.push_back(fmt::format(
      "{} with no opposite: read as {}", count_of(static_cast<std::size_t>(lone), "arc"),
      lone_is_one_way ? "one-way, with no capacity back" : "full duplex, the same both ways"));
}

}  // namespace hydrant::formats

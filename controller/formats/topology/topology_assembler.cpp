// Builds a Topology from a ParsedTopology. It makes names unique, resolves the ends of links and
// fills in missing values, and tells the user in notes what it did.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "controller/formats/text/names.hpp"
#include "controller/formats/topology/parsed_topology.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

// A generated name joins two names and may add a number. Each of the two is cut to this length, so
// that the result stays within `longest_name`.
constexpr std::size_t longest_stem = longest_name / 2 - 10;

// Makes names unique. First `reserve` every name that the file gives, so that no generated name can
// take one of them. Then `claim` each name in turn, and `generate` another if that fails.
class NamePool {
 public:
  void reserve(const std::string& name) { names_.try_emplace(name); }
  // Returns true for the first claim to a name, and false for any later one.
  bool claim(const std::string& name) {
    Use& use = names_[name];
    if (use.is_claimed) return false;
    use.is_claimed = true;
    return true;
  }

  // Returns the first free name in the series "stem", "stem_2", "stem_3" and so on.
  std::string generate(const std::string& stem) {
    const auto [found, is_free] = names_.try_emplace(stem);
    if (is_free) return stem;
    std::size_t& number = found->second.last_number;
    while (true) {
      ++number;
      std::string name = fmt::format("{}_{}", first_characters(stem, longest_name - 10), number);
      if (names_.try_emplace(name).second) return name;
    }
  }

 private:
  struct Use {
    bool is_claimed = false;
    std::size_t last_number = 1;
  };
  std::unordered_map<std::string, Use> names_;
};

std::string joined(std::string_view first, char between, std::string_view second) {
  return fmt::format("{}{}{}", first_characters(first, longest_stem), between,
                     first_characters(second, longest_stem));
}

// Returns the delay of a fibre along the great circle between two nodes. The delay is 0 if either
// node has no coordinates.
double fibre_delay_ms(const Node& a, const Node& b) {
  if (!a.coordinates || !b.coordinates) return 0;
  constexpr double earth_radius_km = 6371;
  constexpr double radians = std::numbers::pi / 180;
  const auto haversine = [](double angle) { return std::pow(std::sin(angle * radians / 2), 2); };
  const Coordinates from = *a.coordinates;
  const Coordinates to = *b.coordinates;
  const double chord = haversine(to.lat - from.lat) + std::cos(from.lat * radians) *
                                                          std::cos(to.lat * radians) *
                                                          haversine(to.lon - from.lon);
  return delay_over_km(2 * earth_radius_km * std::asin(std::sqrt(std::clamp(chord, 0.0, 1.0))));
}

bool lacks_capacity(const ParsedLink& link) {
  return !link.forward.capacity || (link.reverse && !link.reverse->capacity);
}

// Fills in the default cost and delay. The capacity must already be set.
Direction direction_of(ParsedDirection side, double delay_ms) {
  return {.capacity = *side.capacity,
          .cost = side.cost.value_or(1),
          .delay_ms = side.delay_ms.value_or(delay_ms),
          .address = side.address,
          .groups = std::move(side.groups),
          .srlgs = std::move(side.srlgs),
          .components = std::move(side.components)};
}

// Turns one ParsedTopology into a Topology, in the steps that `run` lists. The order matters: for
// example, a link's generated name is made from its nodes' final names.
class TopologyAssembler {
 public:
  TopologyAssembler(ParsedTopology parsed, const TopologyOptions& options)
      : parsed_(std::move(parsed)), options_(options) {}

  TopologyFile run() && {
    if (parsed_.nodes.empty() && !parsed_.is_strict) whole_file.invalid("the file has no nodes");
    index_nodes();
    name_nodes();
    apply_positions();
    drop_loops();
    pair_arcs(parsed_);
    if (parsed_.links.size() > limits::links) {
      whole_file.reject(ErrorKind::too_large, "the topology is past the limit of {} links",
                        limits::links);
    }
    if (parsed_.sorts_links) sort_links();
    std::string defaults = list_defaults();
    name_links();
    note_mirrored_links();
    fill_capacities();
    check_addresses();

    std::vector<Link> links = make_links();
    std::vector<Node> nodes;
    nodes.reserve(parsed_.nodes.size());
    for (ParsedNode& node : parsed_.nodes) nodes.push_back(std::move(node.node));
    parsed_.name =
        checked_name(parsed_.name).value_or(checked_name(options_.default_name).value_or(""));
    return {Topology(std::move(parsed_.name), std::move(nodes), std::move(links)),
            std::move(parsed_.format), std::move(parsed_.notes), std::move(defaults)};
  }

 private:
  template <typename... Args>
  void note(fmt::format_string<Args...> text, Args&&... args) {
    parsed_.notes.push_back(fmt::format(text, std::forward<Args>(args)...));
  }

  // Numbers the nodes in the order of the file, and rejects a repeated id.
  void index_nodes() {
    for (const ParsedNode& node : parsed_.nodes) {
      const auto [found, is_new] = node_ids_.try_emplace(node.id, node_ids_.size());
      if (!is_new) {
        node.line.invalid("duplicate node {}: it is also on {}", quote(node.id),
                          parsed_.nodes[found->second.value()].line.where());
      }
    }
  }

  // Returns the node that one end of a link refers to, or throws a ReadError at the link's line.
  NodeId end_of(const ParsedLink& link, const std::string& id) const {
    if (const auto found = node_ids_.find(id); found != node_ids_.end()) return found->second;
    std::vector<std::string_view> known;
    for (const ParsedNode& node : parsed_.nodes) known.emplace_back(node.id);
    link.line.invalid("link to unknown node {}{}", quote(id), suggestion(id, known));
  }

  const Node& node(NodeId id) const { return parsed_.nodes[id.value()].node; }

  // Gives each node a unique name. A repeated name gets the node's id as a suffix, because the id,
  // unlike a counter, stays the same when other nodes are added to the file or removed.
  void name_nodes() {
    NamePool pool;
    for (ParsedNode& parsed : parsed_.nodes) {
      std::string& name = parsed.node.name;
      name = parsed.line.unwrap(checked_name(name.empty() ? parsed.id : name));
      pool.reserve(name);
    }
    std::vector<std::string> renamed;
    for (ParsedNode& parsed : parsed_.nodes) {
      std::string& name = parsed.node.name;
      if (pool.claim(name)) continue;
      name = pool.generate(parsed.line.unwrap(checked_name(joined(name, '_', parsed.id))));
      renamed.push_back(name);
    }
    if (renamed.empty()) return;
    note("renamed {} with a repeated name: {}", count_of(renamed.size(), "node"),
         quote_list(renamed));
  }

  // Uses the nodes' positions as their coordinates, provided that every position is a valid
  // latitude and longitude, and that at least one is not zero.
  void apply_positions() {
    bool all_fit = true;
    bool all_zero = true;
    for (const ParsedNode& parsed : parsed_.nodes) {
      const auto [lat, lon] = parsed.position.value_or(Coordinates());
      all_fit = all_fit && std::abs(lat) <= 90 && std::abs(lon) <= 180;
      all_zero = all_zero && lat == 0 && lon == 0;
    }
    if (!all_fit) note("left out the nodes' positions, which are not degrees");
    if (!all_fit || all_zero) return;
    for (ParsedNode& parsed : parsed_.nodes) {
      if (!parsed.node.coordinates) parsed.node.coordinates = parsed.position;
    }
  }

  void drop_loops() {
    const std::size_t loops = std::erase_if(parsed_.links, [this](const ParsedLink& link) {
      const NodeId a = end_of(link, link.a);
      if (a != end_of(link, link.b)) return false;
      if (parsed_.is_strict) link.line.invalid("link from {} to itself", quote(link.a));
      return true;
    });
    if (loops > 0) note("left out {} from a node to itself", count_of(loops, "link"));
  }

  void sort_links() {
    std::vector<std::pair<std::pair<NodeId, NodeId>, std::size_t>> order;
    for (const ParsedLink& link : parsed_.links) {
      order.emplace_back(std::minmax({end_of(link, link.a), end_of(link, link.b)}), order.size());
    }
    std::ranges::sort(order);
    std::deque<ParsedLink> sorted;
    for (const auto& [ends, position] : order) sorted.push_back(std::move(parsed_.links[position]));
    parsed_.links = std::move(sorted);
  }

  // Describes the defaults that will be applied, for TopologyFile::defaults.
  std::string list_defaults() const {
    std::string list;
    const auto add = [&list](const auto& items, std::string_view noun, std::string_view how,
                             auto is_missing) {
      const auto count = static_cast<std::size_t>(std::ranges::count_if(items, is_missing));
      if (count == 0) return;
      list += fmt::format("{}{}{}", list.empty() ? "" : ", ", count_of(count, noun), how);
    };
    const auto has_coordinates = [this](const ParsedLink& link) {
      return node(end_of(link, link.a)).coordinates && node(end_of(link, link.b)).coordinates;
    };
    const auto& links = parsed_.links;
    add(parsed_.nodes, "router ID", "",
        [](auto& at) { return at.node.router_id.is_unspecified(); });
    add(links, "link name", "", [](auto& link) { return link.name.empty(); });
    add(links, "cost", " of 1", [](auto& link) { return !link.forward.cost; });
    add(links, "delay", " from coordinates",
        [&](auto& link) { return !link.forward.delay_ms && has_coordinates(link); });
    add(links, "delay", " of 0",
        [&](auto& link) { return !link.forward.delay_ms && !has_coordinates(link); });
    return list;
  }

  // Gives each link a unique name. A link without one is named after its ends, as in "Paris-Milan".
  void name_links() {
    NamePool pool;
    for (const ParsedLink& link : parsed_.links) {
      if (!link.name.empty()) pool.reserve(link.line.unwrap(checked_name(link.name)));
    }
    std::vector<std::string> renamed;
    for (ParsedLink& link : parsed_.links) {
      if (link.name.empty()) {
        link.name = pool.generate(
            joined(node(end_of(link, link.a)).name, '-', node(end_of(link, link.b)).name));
      } else if (!pool.claim(link.name)) {
        if (parsed_.is_strict) link.line.invalid("duplicate link name {}", quote(link.name));
        link.name = pool.generate(link.name);
        renamed.push_back(link.name);
      }
    }
    if (renamed.empty()) return;
    note("renamed {} with a repeated name: {}", count_of(renamed.size(), "link"),
         quote_list(renamed));
  }

  // Adds a note if every link is also listed from its other end. The author may have meant each
  // entry as one direction, but the file does not say so.
  void note_mirrored_links() {
    if (parsed_.is_strict || parsed_.links.empty()) return;
    std::set<std::pair<std::string_view, std::string_view>> ends;
    for (const ParsedLink& link : parsed_.links) ends.emplace(link.a, link.b);
    const auto is_mirrored = [&](const ParsedLink& link) {
      return ends.contains({link.b, link.a});
    };
    if (std::ranges::all_of(parsed_.links, is_mirrored)) {
      note("every link is listed from both ends; both were kept, as parallel full-duplex links");
    }
  }

  // Sets each missing capacity to `capacity_of(link)`, if that has a value. Returns the number of
  // links that it changed.
  template <typename CapacityOf>
  std::size_t fill_with(CapacityOf capacity_of) {
    std::size_t filled = 0;
    for (ParsedLink& link : parsed_.links) {
      const std::optional<Bandwidth> capacity = capacity_of(link);
      if (!capacity || !lacks_capacity(link)) continue;
      if (!link.forward.capacity) link.forward.capacity = capacity;
      if (link.reverse && !link.reverse->capacity) link.reverse->capacity = capacity;
      ++filled;
    }
    return filled;
  }

  // Fills in missing capacities. It tries the operator's `capacity` option, then the largest
  // capacity that SNDlib says can be added to the link, and then the `last_resort_capacity` option.
  // A link that still has no capacity is an error.
  void fill_capacities() {
    if (const std::size_t count = fill_with([this](auto&) { return options_.capacity; })) {
      note("gave {} Mbit/s to {} with no capacity", mbps_text(*options_.capacity),
           count_of(count, "link"));
    }
    if (const std::size_t count = fill_with([](auto& link) { return link.largest_module; })) {
      note(
          "gave its largest module to each of {} with no capacity installed; --capacity MBPS "
          "sets another",
          count_of(count, "link"));
    }
    if (const auto count = fill_with([this](auto&) { return options_.last_resort_capacity; })) {
      note("assumed {} Mbit/s for {} with no capacity; --capacity MBPS sets another",
           mbps_text(*options_.last_resort_capacity), count_of(count, "link"));
    }
    const auto first = std::ranges::find_if(parsed_.links, lacks_capacity);
    if (first == parsed_.links.end()) return;
    const auto count = std::ranges::count_if(parsed_.links, lacks_capacity);
    first->line.invalid(
        "{} of {} {} no capacity{}, starting with {}: give one with --capacity MBPS", count,
        count_of(parsed_.links.size(), "link"), count == 1 ? "has" : "have",
        parsed_.is_strict ? "_mbps" : "", quote(first->name));
  }

  void check_addresses() const {
    std::unordered_set<IpAddress> taken;
    const auto claim = [&](const IpAddress& address, const Line& line) {
      if (!address.is_unspecified() && !taken.insert(address).second) {
        line.invalid("duplicate address {}: each router_id and address is used once",
                     address.text());
      }
    };
    const auto claim_all = [&](const ParsedDirection& side, const Line& line) {
      claim(side.address, line);
      for (const Component& component : side.components) claim(component.address, line);
    };
    for (const ParsedNode& parsed : parsed_.nodes) claim(parsed.node.router_id, parsed.line);
    for (const ParsedLink& link : parsed_.links) {
      claim_all(link.forward, link.line);
      if (link.reverse) claim_all(*link.reverse, link.line);
    }
  }

  // Builds the links. Each parsed link is freed once it is used, which keeps peak memory low.
  std::vector<Link> make_links() {
    std::vector<Link> links;
    links.reserve(parsed_.links.size());
    for (; !parsed_.links.empty(); parsed_.links.pop_front()) {
      ParsedLink& link = parsed_.links.front();
      const NodeId a = end_of(link, link.a);
      const NodeId b = end_of(link, link.b);
      const double delay_ms = fibre_delay_ms(node(a), node(b));
      Direction reverse = direction_of(link.reverse ? *link.reverse : link.forward, delay_ms);
      links.push_back({std::move(link.name), a, b, direction_of(std::move(link.forward), delay_ms),
                       std::move(reverse)});
    }
    return links;
  }

  ParsedTopology parsed_;
  const TopologyOptions& options_;
  std::unordered_map<std::string_view, NodeId> node_ids_;
};

}  // namespace

TopologyFile assemble_topology(ParsedTopology parsed, const TopologyOptions& options) {
  return TopologyAssembler(std::move(parsed), options).run();
}

}  // namespace hydrant::formats

#include "controller/planner/tree/dreyfus_wagner.hpp"

#include <algorithm>
#include <bit>

#include "controller/planner/tree/contracted_graph.hpp"

namespace hydrant::planning {
namespace {

constexpr Steps merges_per_step = 8;  // they are vectorised

// Terminal i is bit i. The root is bit 0, and belongs to no row of the table but its own.
using Set = std::uint32_t;

Set lowest_of(Set set) {
  return set & -set;
}

// Calls `visit(part)` once for each way of splitting a set in two.
template <typename Visitor>
void for_each_split(Set set, Visitor&& visit) {
  const Set rest = set ^ lowest_of(set);
  for (Set part = rest; part != 0; part = (part - 1) & rest) visit(part);
}

// A set is *light* if sharing a link saves its terminals nothing. Each may as well take its own
// shortest path, so its row is a sum and needs no search. If the terminals outside a set are light,
// they finish the tree in the same way, and the set needs no row at all.
class Sets {
 public:
  explicit Sets(const TreeProblem& problem)
      : all_((Set{1} << problem.terminals().size()) - 1), flow_(all_ + 1), is_light_(all_ + 1, 1) {
    std::vector<Hoses> hoses(all_ + 1);
    std::vector<Flow> apart(all_ + 1);
    for (Set set = 1; set <= all_; ++set) {
      const Set first = lowest_of(set);
      hoses[set] = hoses[set ^ first] + problem.terminals()[std::countr_zero(set)].hoses;
      flow_[set] = problem.flow_of(hoses[set]);
      apart[set] = {apart[set ^ first].in + flow_[first].in,
                    apart[set ^ first].out + flow_[first].out};
      is_light_[set] = flow_[set].in >= apart[set].in && flow_[set].out >= apart[set].out;
      for (Set left = set; left != 0 && is_light_[set]; left ^= lowest_of(left)) {
        is_light_[set] = is_light_[set ^ lowest_of(left)];
      }
    }
  }

  [[nodiscard]] Set all() const { return all_; }
  [[nodiscard]] Flow flow(Set set) const { return flow_[set]; }
  [[nodiscard]] bool is_light(Set set) const { return is_light_[set] != 0; }
  [[nodiscard]] bool ends_tree(Set set) const { return is_light(all_ ^ set); }

  // Whether a split is worth merging: a part that ends the tree has done so by itself.
  [[nodiscard]] bool can_merge(Set set, Set part) const {
    return !ends_tree(part) && !ends_tree(set ^ part);
  }

  [[nodiscard]] Steps steps_on(const Digraph& graph) const {
    Steps merges = 0;
    Steps searches = 0;
    for (Set set = 2; set <= all_; set += 2) {
      merges += is_light(set) ? 1 : Steps{1} << (std::popcount(set) - 1);
      searches += is_light(set) || ends_tree(set) ? 0 : 1;
    }
    return merges * static_cast<Steps>(graph.vertex_count()) / merges_per_step +
           searches * static_cast<Steps>(graph.arc_count());
  }

 private:
  Set all_;
  std::vector<Flow> flow_;
  std::vector<char> is_light_;
};

class Table {
 public:
  Table(const Junctions& junctions, const Sets& sets)
      : junctions_(junctions),
        graph_(junctions.graph()),
        sets_(sets),
        width_(graph_.vertex_count()),
        cost_((sets.all() / 2 + 1) * width_, infinity),
        arrival_(cost_.size(), none),
        weights_(graph_.arc_count()),
        finished_(width_),
        is_source_(width_),
        paths_(graph_) {
    for (const double room : junctions.terrain().room) least_room_ = std::min(least_room_, room);
  }

  ExactAnswer solve() {
    for (Set single = 1; single <= sets_.all(); single <<= 1U) {
      cost(single)[std::countr_zero(single)] = 0;
      extend(single);
    }
    for (Set set = 2; set <= sets_.all(); set += 2) {
      if (!std::has_single_bit(set)) merge(set);
      if (sets_.ends_tree(set)) {
        finish(set);
      } else if (!sets_.is_light(set)) {
        extend(set);
      }
    }
    if (answer_.bound != infinity) {
      trace(best_set_, best_vertex_);
      trace_apart(sets_.all() ^ best_set_, best_vertex_);
    }
    return std::move(answer_);
  }

 private:
  std::span<double> cost(Set set) { return {cost_.data() + set / 2 * width_, width_}; }
  std::span<Arc> arrival(Set set) { return {arrival_.data() + set / 2 * width_, width_}; }

  void merge(Set set) {
    if (sets_.is_light(set)) return merge(set, lowest_of(set));
    for_each_split(set, [&](Set part) {
      if (sets_.can_merge(set, part)) merge(set, part);
    });
  }

  void merge(Set set, Set part) {
    double* __restrict whole = cost(set).data();
    const double* one = cost(part).data();
    const double* other = cost(set ^ part).data();
    for (std::size_t at = 0; at < width_; ++at)
      whole[at] = std::min(whole[at], one[at] + other[at]);
  }

  // Sets each arc's weight to what its link is charged if the arc leads away from these sites.
  void weigh_arcs(Flow flow) {
    const Terrain& terrain = junctions_.terrain();
    if (std::max(flow.in, flow.out) > least_room_) {
      for (Arc arc = 0; arc < weights_.size(); ++arc) {
        weights_[arc] = terrain.charge(reverse(arc), flow);
      }
      return;
    }
    // The flow fits on every arc, so the test for a fine can be left out.
    const auto charge = [](double price, double load) { return load == 0 ? 0 : price * load; };
    for (std::size_t arc = 0; arc < weights_.size(); arc += 2) {
      const double forward = terrain.price[arc];
      const double backward = terrain.price[arc + 1];
      weights_[arc] = charge(backward, flow.in) + charge(forward, flow.out);
      weights_[arc + 1] = charge(forward, flow.in) + charge(backward, flow.out);
    }
  }

  // Carries a set's traffic onward from where it was merged. Merged costs are mostly final already,
  // so one sweep finds the few vertices that the search has to start from.
  void extend(Set set) {
    weigh_arcs(sets_.flow(set));
    const std::span<double> costs = cost(set);
    const std::span<Arc> arrivals = arrival(set);

    // These loops take much of the table's time, so they are written without branches.
    for (Arc arc = 0; arc < weights_.size(); ++arc) {
      const Vertex head = graph_.head(arc);
      const double onward = costs[graph_.tail(arc)] + weights_[arc];
      const Arc mask = onward < costs[head] ? none : 0;
      arrivals[head] ^= (arrivals[head] ^ arc) & mask;
      costs[head] = std::min(costs[head], onward);
    }
    for (Arc arc = 0; arc < weights_.size(); ++arc) {
      const Vertex tail = graph_.tail(arc);
      is_source_[tail] |= costs[tail] + weights_[arc] < costs[graph_.head(arc)] ? 1U : 0U;
    }
    sources_.clear();
    for (Vertex vertex = 0; vertex < width_; ++vertex) {
      if (is_source_[vertex] != 0) sources_.push_back(vertex);
    }
    for (const Vertex source : sources_) is_source_[source] = 0;
    paths_.relax_from(sources_, weights_, costs, arrivals);
  }

  void finish(Set set) {
    std::ranges::copy(cost(set), finished_.begin());
    for (Set left = sets_.all() ^ set; left != 0; left ^= lowest_of(left)) {
      const std::span<double> alone = cost(lowest_of(left));
      for (std::size_t at = 0; at < width_; ++at) finished_[at] += alone[at];
    }
    const auto best = std::ranges::min_element(finished_);
    if (*best >= answer_.bound) return;
    answer_.bound = *best;
    best_set_ = set;
    best_vertex_ = static_cast<Vertex>(best - finished_.begin());
  }

  void trace(Set set, Vertex vertex) {
    if (!std::has_single_bit(set) && sets_.is_light(set)) return trace_apart(set, vertex);
    for (Arc arc = arrival(set)[vertex]; arc != none; arc = arrival(set)[vertex]) {
      const std::span<const Arc> chain = junctions_.chain(arc);
      answer_.arcs.insert(answer_.arcs.end(), chain.begin(), chain.end());
      vertex = graph_.tail(arc);
    }
    Set best_part = 0;
    double least = infinity;
    for_each_split(set, [&](Set part) {
      const double merged = cost(part)[vertex] + cost(set ^ part)[vertex];
      if (!sets_.can_merge(set, part) || merged >= least) return;
      least = merged;
      best_part = part;
    });
    if (best_part == 0) return;
    trace(best_part, vertex);
    trace(set ^ best_part, vertex);
  }

  void trace_apart(Set set, Vertex vertex) {
    for (; set != 0; set ^= lowest_of(set)) trace(lowest_of(set), vertex);
  }

  const Junctions& junctions_;
  const Digraph& graph_;
  const Sets& sets_;
  std::size_t width_;
  std::vector<double> cost_;
  std::vector<Arc> arrival_;
  std::vector<double> weights_;
  std::vector<double> finished_;
  double least_room_ = infinity;
  std::vector<std::uint32_t> is_source_;
  std::vector<Vertex> sources_;
  ShortestPaths paths_;

  ExactAnswer answer_;
  Set best_set_ = 0;
  Vertex best_vertex_ = none;
};

}  // namespace

std::optional<ExactAnswer> solve_exactly(const Terrain& terrain, const TreeProblem& problem,
                                         Steps budget, const std::vector<bool>& corridor) {
  const std::size_t terminals = problem.terminals().size();
  if (terminals > most_table_terminals) return std::nullopt;
  if ((Steps{8} << terminals) + std::ssize(terrain.price) > budget) return std::nullopt;
  const Sets sets(problem);
  const Junctions junctions(terrain, problem, corridor);
  if (sets.steps_on(junctions.graph()) > budget) return std::nullopt;
  return Table(junctions, sets).solve();
}

}  // namespace hydrant::planning

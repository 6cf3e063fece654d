#include "controller/planner/tree/dreyfus_wagner.hpp"

#include <algorithm>
#include <bit>

#include "controller/planner/tree/contracted_graph.hpp"

namespace hydrant::planning {
namespace {

// Merging is vectorised, so this many entries of a row are merged in one unit of work.
constexpr Work merges_per_unit_of_work = 8;

// A set of terminals, in which terminal i is bit i. The root is bit 0, and the only set with the
// root that the table stores is the root alone. So a set's row number is the set divided by 2.
using TerminalSet = std::uint32_t;

TerminalSet lowest_of(TerminalSet set) {
  return set & -set;
}

// Calls `visit(part)` once for each way of splitting a set in two.
template <typename Visitor>
void for_each_split(TerminalSet set, Visitor&& visit) {
  const TerminalSet rest = set ^ lowest_of(set);
  for (TerminalSet part = rest; part != 0; part = (part - 1) & rest) visit(part);
}

// Holds the load of every set of terminals, and identifies the two kinds of set whose rows of the
// table are quicker to fill.
//
// A set is *additive* if its load, and that of each of its subsets, is the sum of its terminals'
// loads. Sharing a link then saves nothing, so each terminal can take its own shortest path, and
// the row of the set is a sum of rows. A set *completes the tree* if the terminals outside it
// are additive. Those terminals then join the set by their own shortest paths, so its row is
// never extended.
class TerminalSets {
 public:
  explicit TerminalSets(const TreeProblem& problem)
      : all_((TerminalSet{1} << problem.terminals().size()) - 1),
        load_(all_ + 1),
        is_additive_(all_ + 1, 1) {
    std::vector<HoseSums> hoses(all_ + 1);
    std::vector<Load> summed(all_ + 1);
    for (TerminalSet set = 1; set <= all_; ++set) {
      const TerminalSet first = lowest_of(set);
      hoses[set] = hoses[set ^ first] + problem.terminals()[std::countr_zero(set)].hoses;
      load_[set] = problem.load_of(hoses[set]);
      summed[set] = {summed[set ^ first].in + load_[first].in,
                     summed[set ^ first].out + load_[first].out};
      is_additive_[set] = load_[set].in >= summed[set].in && load_[set].out >= summed[set].out;
      for (TerminalSet left = set; left != 0 && is_additive_[set]; left ^= lowest_of(left)) {
        is_additive_[set] = is_additive_[set ^ lowest_of(left)];
      }
    }
  }

  [[nodiscard]] TerminalSet all() const { return all_; }
  [[nodiscard]] Load load(TerminalSet set) const { return load_[set]; }
  [[nodiscard]] bool is_additive(TerminalSet set) const { return is_additive_[set] != 0; }
  [[nodiscard]] bool completes_tree(TerminalSet set) const { return is_additive(all_ ^ set); }

  // A part that completes the tree has been tried as a whole tree already, and need not be merged.
  [[nodiscard]] bool can_merge(TerminalSet set, TerminalSet part) const {
    return !completes_tree(part) && !completes_tree(set ^ part);
  }

  // Estimates the work of filling the table on a graph.
  [[nodiscard]] Work work_on(const Digraph& graph) const {
    Work merges = 0;
    Work searches = 0;
    for (TerminalSet set = 2; set <= all_; set += 2) {
      merges += is_additive(set) ? 1 : Work{1} << (std::popcount(set) - 1);
      searches += is_additive(set) || completes_tree(set) ? 0 : 1;
    }
    return merges * static_cast<Work>(graph.vertex_count()) / merges_per_unit_of_work +
           searches * static_cast<Work>(graph.arc_count());
  }

 private:
  TerminalSet all_;
  std::vector<Load> load_;
  std::vector<char> is_additive_;
};

// The table itself, with a row for each set of terminals and a column for each vertex.
class DreyfusWagnerTable {
 public:
  DreyfusWagnerTable(const ContractedGraph& contracted, const TerminalSets& sets)
      : contracted_(contracted),
        graph_(contracted.graph()),
        sets_(sets),
        width_(graph_.vertex_count()),
        cost_((sets.all() / 2 + 1) * width_, infinity),
        arrival_(cost_.size(), none),
        weights_(graph_.arc_count()),
        finished_(width_),
        is_source_(width_),
        paths_(graph_) {
    for (const double residual : contracted.arc_costs().residual) {
      least_residual_ = std::min(least_residual_, residual);
    }
  }

  ExactSolution solve() {
    for (TerminalSet single = 1; single <= sets_.all(); single <<= 1U) {
      cost(single)[std::countr_zero(single)] = 0;
      extend(single);
    }
    for (TerminalSet set = 2; set <= sets_.all(); set += 2) {
      if (!std::has_single_bit(set)) merge(set);
      if (sets_.completes_tree(set)) {
        finish(set);
      } else if (!sets_.is_additive(set)) {
        extend(set);
      }
    }
    if (solution_.bound != infinity) {
      trace(best_set_, best_vertex_);
      trace_separately(sets_.all() ^ best_set_, best_vertex_);
    }
    return std::move(solution_);
  }

 private:
  std::span<double> cost(TerminalSet set) { return {cost_.data() + set / 2 * width_, width_}; }
  std::span<Arc> arrival(TerminalSet set) { return {arrival_.data() + set / 2 * width_, width_}; }

  // Fills the row of a set with the best way to join two of its parts at each vertex.
  void merge(TerminalSet set) {
    if (sets_.is_additive(set)) return merge(set, lowest_of(set));
    for_each_split(set, [&](TerminalSet part) {
      if (sets_.can_merge(set, part)) merge(set, part);
    });
  }

  void merge(TerminalSet set, TerminalSet part) {
    double* __restrict whole = cost(set).data();
    const double* one = cost(part).data();
    const double* other = cost(set ^ part).data();
    for (std::size_t at = 0; at < width_; ++at) {
      whole[at] = std::min(whole[at], one[at] + other[at]);
    }
  }

  // Sets each arc's weight to the charge for both directions of its link. It assumes that the arc
  // leads away from a set of sites whose load is `load`.
  void weigh_arcs(Load load) {
    const ArcCosts& arc_costs = contracted_.arc_costs();
    if (std::max(load.in, load.out) > least_residual_) {
      for (Arc arc = 0; arc < weights_.size(); ++arc) {
        weights_[arc] = arc_costs.charge(reverse(arc), load);
      }
      return;
    }
    // The load fits on every arc, so the test for a penalty can be left out.
    const auto charge = [](double price, double load) { return load == 0 ? 0 : price * load; };
    for (std::size_t arc = 0; arc < weights_.size(); arc += 2) {
      const double forward = arc_costs.price[arc];
      const double backward = arc_costs.price[arc + 1];
      weights_[arc] = charge(backward, load.in) + charge(forward, load.out);
      weights_[arc + 1] = charge(forward, load.in) + charge(backward, load.out);
    }
  }

  // Lowers each entry of a set's row that is cheaper to reach over a link than by a merge. This is
  // a shortest-path search that starts from every vertex at once. Most entries are final already,
  // so the function relaxes each arc once, and then runs Dijkstra's algorithm only from the few
  // vertices that can still lower a neighbour.
  void extend(TerminalSet set) {
    weigh_arcs(sets_.load(set));
    const std::span<double> costs = cost(set);
    const std::span<Arc> arrivals = arrival(set);

    // These loops take much of the table's time, so they are written without branches.
    for (Arc arc = 0; arc < weights_.size(); ++arc) {
      const Vertex head = graph_.head(arc);
      const double onward = costs[graph_.tail(arc)] + weights_[arc];
      const Arc ones_if_shorter = onward < costs[head] ? ~Arc{0} : 0;
      arrivals[head] = (arc & ones_if_shorter) | (arrivals[head] & ~ones_if_shorter);
      costs[head] = std::min(costs[head], onward);
    }
    for (Arc arc = 0; arc < weights_.size(); ++arc) {
      const Vertex tail = graph_.tail(arc);
      const bool is_shorter = costs[tail] + weights_[arc] < costs[graph_.head(arc)];
      is_source_[tail] |= static_cast<std::uint32_t>(is_shorter);
    }
    sources_.clear();
    for (Vertex vertex = 0; vertex < width_; ++vertex) {
      if (is_source_[vertex] != 0) sources_.push_back(vertex);
    }
    for (const Vertex source : sources_) is_source_[source] = 0;
    paths_.relax_from(sources_, weights_, costs, arrivals);
  }

  // Joins each terminal outside the set by its own shortest path, and keeps the result if it is the
  // cheapest tree so far.
  void finish(TerminalSet set) {
    std::ranges::copy(cost(set), finished_.begin());
    for (TerminalSet left = sets_.all() ^ set; left != 0; left ^= lowest_of(left)) {
      const std::span<double> alone = cost(lowest_of(left));
      for (std::size_t at = 0; at < width_; ++at) finished_[at] += alone[at];
    }
    const auto best = std::ranges::min_element(finished_);
    if (*best >= solution_.bound) return;
    solution_.bound = *best;
    best_set_ = set;
    best_vertex_ = static_cast<Vertex>(best - finished_.begin());
  }

  // Adds to the solution the links that make up one entry of the table. The table does not record
  // which merge was best, so this function works that out again.
  void trace(TerminalSet set, Vertex vertex) {
    if (!std::has_single_bit(set) && sets_.is_additive(set)) return trace_separately(set, vertex);
    for (Arc arc = arrival(set)[vertex]; arc != none; arc = arrival(set)[vertex]) {
      const std::span<const Arc> chain = contracted_.chain(arc);
      solution_.arcs.insert(solution_.arcs.end(), chain.begin(), chain.end());
      vertex = graph_.tail(arc);
    }
    TerminalSet best_part = 0;
    double least = infinity;
    for_each_split(set, [&](TerminalSet part) {
      const double merged = cost(part)[vertex] + cost(set ^ part)[vertex];
      if (!sets_.can_merge(set, part) || merged >= least) return;
      least = merged;
      best_part = part;
    });
    if (best_part == 0) return;
    trace(best_part, vertex);
    trace(set ^ best_part, vertex);
  }

  void trace_separately(TerminalSet set, Vertex vertex) {
    for (; set != 0; set ^= lowest_of(set)) trace(lowest_of(set), vertex);
  }

  const ContractedGraph& contracted_;
  const Digraph& graph_;
  const TerminalSets& sets_;
  std::size_t width_;
  // The least charge for joining each set to each vertex.
  std::vector<double> cost_;
  // The arc by which each entry of `cost_` was extended, or `none` if the entry is a merge.
  std::vector<Arc> arrival_;
  std::vector<double> weights_;
  // For each vertex, the charge of the whole tree that `finish` joins at that vertex.
  std::vector<double> finished_;
  double least_residual_ = infinity;
  // For each vertex, whether `extend` must start Dijkstra's algorithm from it.
  std::vector<std::uint32_t> is_source_;
  std::vector<Vertex> sources_;
  ShortestPaths paths_;

  ExactSolution solution_;
  TerminalSet best_set_ = 0;
  Vertex best_vertex_ = none;
};

}  // namespace

std::optional<ExactSolution> solve_exactly(const ArcCosts& arc_costs, const TreeProblem& problem,
                                           Work budget, const std::vector<bool>& corridor) {
  const std::size_t terminals = problem.terminals().size();
  if (terminals > most_table_terminals) return std::nullopt;
  // Listing the sets and contracting the graph take work too.
  if ((Work{8} << terminals) + std::ssize(arc_costs.price) > budget) return std::nullopt;
  const TerminalSets sets(problem);
  const ContractedGraph contracted(arc_costs, problem, corridor);
  if (sets.work_on(contracted.graph()) > budget) return std::nullopt;
  return DreyfusWagnerTable(contracted, sets).solve();
}

}  // namespace hydrant::planning

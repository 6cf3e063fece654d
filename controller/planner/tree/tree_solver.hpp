// Searches for the cheapest tree for one sharing group.
#pragma once

#include <optional>
#include <random>
#include <span>
#include <vector>

#include "controller/planner/tree/effort.hpp"
#include "controller/planner/tree/key_path_exchange.hpp"

namespace hydrant::planning {

struct FoundTree {
  // The tree is empty if none was found. Otherwise it meets the bound on delay, but it may not fit.
  SearchTree tree;
  // Set if the tree fits, and no other tree that fits is charged less.
  bool is_proved = false;
};

// Chooses among the ways to find a tree. `find` tries them in this order, and stops as soon as a
// tree fits and is charged no more than a proved lower bound:
//
// 1. Shortest paths from the root or from the best root, where that is known to be optimal.
// 2. If the effort favours speed, the Dreyfus-Wagner table over a corridor between the terminals.
//    Its tree is improved by key-path exchange, and then taken without a proof.
// 3. The table over the whole network, if the budget allows it.
// 4. Greedy trees from several starts, each improved by key-path exchange.
//
// One object solves many problems in turn, and the arc costs may change between them.
class TreeSolver {
 public:
  explicit TreeSolver(const ArcCosts& arc_costs);

  // `effort` is the budget for this tree alone.
  FoundTree find(const TreeProblem& problem, const Effort& effort);

  // Keeps as much of an earlier tree as still works and fits, and adds what is missing.
  SearchTree repair(const TreeProblem& problem, std::span<const LaneId> earlier,
                    const Effort& effort);

  // Returns the earlier tree without the branches that no terminal needs. The result is empty if
  // that tree misses a terminal or exceeds the bound on delay.
  SearchTree prune(const TreeProblem& problem, std::span<const LaneId> earlier);

  // The work done so far, on all problems.
  [[nodiscard]] Work work() const { return work_; }

 private:
  void start_search(const TreeProblem& problem, const Effort& effort);
  [[nodiscard]] bool is_proved_optimal() const;
  [[nodiscard]] double saturation() const;

  [[nodiscard]] bool is_corridor_worthwhile(const Effort& effort) const;
  bool try_corridor(Work budget);
  void try_exact_table(Work budget);
  void try_shortest_paths();
  void try_heuristic(int round);
  void perturb_weights(int round);

  void weigh_by_price(Load trial_load);
  void weigh_by_delay();
  void blend_in_delay(double share);
  [[nodiscard]] double link_weight(Arc arc, double in, double out) const;

  SearchTree grow(Vertex origin, double saturation);
  SearchTree grow_within_delay_bound(Vertex origin, double saturation);
  SearchTree grow_on_links(std::span<const Arc> arcs);
  SearchTree least_delay_tree();
  Vertex centre();
  void improve_and_keep_best(SearchTree candidate);
  void improve(SearchTree& tree, const std::vector<bool>& pinned = {});
  [[nodiscard]] std::vector<Arc> arcs_of(std::span<const LaneId> lanes) const;

  const ArcCosts& arc_costs_;
  const NetworkGraph& graph_;
  ShortestPaths paths_;
  SearchTreeBuilder builder_;
  std::optional<KeyPathExchange> exchange_;  // created when it is first needed
  // The weight of each arc in the next shortest-path search.
  std::vector<double> weights_;
  Work work_ = 0;

  // The state of the current search.
  const TreeProblem* problem_ = nullptr;
  SearchTree best_;
  double bound_ = 0;     // a lower bound on the charge of any tree that fits
  Work work_limit_ = 0;  // the value of `work_` at which the local search stops
  // The best root for shortest paths by price. It is `none` until it is first needed.
  Vertex median_ = none;
  // The vertex with the least delay to its farthest terminal. It is `none` until it is needed.
  Vertex centre_ = none;
  std::minstd_rand random_;
};

}  // namespace hydrant::planning

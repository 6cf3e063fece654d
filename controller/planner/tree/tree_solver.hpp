// Finds the cheapest tree that it can: by a theorem, by the exact table, or by local search.
#pragma once

#include <optional>
#include <random>
#include <span>
#include <vector>

#include "controller/planner/tree/effort.hpp"
#include "controller/planner/tree/key_path_exchange.hpp"

namespace hydrant::planning {

struct FoundTree {
  SearchTree tree;         // fast enough if it exists, but it may not fit
  bool is_proved = false;  // it fits, and no tree that fits is charged less
};

// One object searches for many trees in turn. The terrain may change in between.
class TreeSolver {
 public:
  explicit TreeSolver(const ArcCosts& arc_costs);

  // `effort.search` is for this tree alone.
  FoundTree find(const TreeProblem& problem, const Effort& effort);

  // Keeps as much of an earlier tree as works and fits, and adds what is missing.
  SearchTree repair(const TreeProblem& problem, std::span<const LaneId> earlier,
                    const Effort& effort);

  // The earlier tree without its dead ends, if that still joins the terminals fast enough.
  SearchTree prune(const TreeProblem& problem, std::span<const LaneId> earlier);

  // The tree of least delay, whatever it costs and whether or not it fits.
  SearchTree fastest(const TreeProblem& problem);

  [[nodiscard]] Work work() const { return work_; }

 private:
  void start_search(const TreeProblem& problem, const Effort& effort);
  [[nodiscard]] bool is_done() const;
  [[nodiscard]] double saturation() const;

  [[nodiscard]] bool is_corridor_worthwhile(const Effort& effort) const;
  bool try_corridor(Work budget);
  void try_exact_table(Work budget);
  void try_shortest_paths();
  void try_heuristic(int round);

  void weigh_by_price(Load trial_load);
  void weigh_by_delay();
  void blend_in_delay(double share);
  [[nodiscard]] double link_weight(Arc arc, double in, double out) const;

  SearchTree grow(Vertex origin, double saturation);
  SearchTree grow_within_delay_bound(Vertex origin, double saturation);
  SearchTree grow_on_links(std::span<const Arc> arcs);
  Vertex centre();
  void consider(SearchTree candidate);
  [[nodiscard]] std::vector<Arc> arcs_of(std::span<const LaneId> lanes) const;

  const ArcCosts& arc_costs_;
  const NetworkGraph& graph_;
  ShortestPaths paths_;
  SearchTreeBuilder builder_;
  std::optional<KeyPathExchange> exchange_;  // made when it is first needed
  std::vector<double> weights_;
  Work work_ = 0;

  // Of the search in hand.
  const TreeProblem* problem_ = nullptr;
  SearchTree best_;
  double bound_ = 0;
  Work work_limit_ = 0;
  Vertex median_ = none;
  Vertex centre_ = none;
  std::minstd_rand random_;
};

}  // namespace hydrant::planning

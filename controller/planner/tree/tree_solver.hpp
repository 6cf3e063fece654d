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
  Skeleton skeleton;       // fast enough if it exists, but it may not fit
  bool is_proved = false;  // it fits, and no tree that fits is charged less
};

// One object searches for many trees in turn. The terrain may change in between.
class TreeSearch {
 public:
  explicit TreeSearch(const Terrain& terrain);

  // `effort.search` is for this tree alone.
  FoundTree find(const TreeProblem& problem, const Effort& effort);

  // Keeps as much of an earlier tree as works and fits, and adds what is missing.
  Skeleton mend(const TreeProblem& problem, std::span<const LaneId> earlier, const Effort& effort);

  // The earlier tree without its dead ends, if that still joins the terminals fast enough.
  Skeleton prune(const TreeProblem& problem, std::span<const LaneId> earlier);

  // The tree of least delay, whatever it costs and whether or not it fits.
  Skeleton fastest(const TreeProblem& problem);

  [[nodiscard]] Steps steps() const { return steps_; }

 private:
  void begin(const TreeProblem& problem, const Effort& effort);
  [[nodiscard]] bool is_done() const;
  [[nodiscard]] double saturation() const;

  [[nodiscard]] bool is_corridor_worthwhile(const Effort& effort) const;
  bool try_corridor(Steps budget);
  void try_exact_table(Steps budget);
  void try_shortest_paths();
  void try_variation(int round);

  void weigh_by_price(Flow trial_load);
  void weigh_by_delay();
  void blend_in_delay(double share);
  [[nodiscard]] double both_ways(Arc arc, double in, double out) const;

  Skeleton grow(Vertex seed, double saturation);
  Skeleton grow_in_time(Vertex seed, double saturation);
  Skeleton grow_within(std::span<const Arc> arcs);
  Vertex centre();
  void consider(Skeleton candidate);
  [[nodiscard]] std::vector<Arc> arcs_of(std::span<const LaneId> lanes) const;

  const Terrain& terrain_;
  const Graph& graph_;
  ShortestPaths paths_;
  SkeletonBuilder builder_;
  std::optional<Exchange> exchange_;  // made when it is first needed
  std::vector<double> weights_;
  Steps steps_ = 0;

  // Of the search in hand.
  const TreeProblem* problem_ = nullptr;
  Skeleton best_;
  double bound_ = 0;
  Steps last_step_ = 0;
  Vertex median_ = none;
  Vertex centre_ = none;
  std::minstd_rand random_;
};

}  // namespace hydrant::planning

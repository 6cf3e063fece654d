#include "controller/planner/tree/tree_solver.hpp"

#include <algorithm>
#include <array>

#include "controller/planner/tree/best_root.hpp"
#include "controller/planner/tree/dreyfus_wagner.hpp"
#include "controller/planner/tree/greedy_tree.hpp"

namespace hydrant::planning {
namespace {

using Shape = TreeProblem::Shape;

// However small the tree and the network, its local search may take this long.
constexpr Steps least_budget = 100'000;

// A cheap tree hardly ever strays further than this from the shortest paths between its terminals.
constexpr double corridor_stretch = 1.1;

// The shares of a tree's largest load at which a growing path counts as saturated.
constexpr std::array saturation_shares{0.5, 0.0, 1.0, 0.25, infinity};

}  // namespace

TreeSearch::TreeSearch(const Terrain& terrain)
    : terrain_(terrain),
      graph_(*terrain.graph),
      paths_(graph_),
      builder_(terrain),
      weights_(graph_.arc_count()) {}

void TreeSearch::begin(const TreeProblem& problem, const Effort& effort) {
  problem_ = &problem;
  best_ = {};
  bound_ = 0;
  const auto in_proportion = static_cast<Steps>(
      effort.depth * static_cast<double>(problem.terminals().size() * weights_.size()));
  last_step_ = steps_ + std::min(effort.search, std::max(in_proportion, least_budget));
  median_ = centre_ = problem.shape() == Shape::two_way ? none : problem.root();
  random_.seed();
}

FoundTree TreeSearch::find(const TreeProblem& problem, const Effort& effort) {
  begin(problem, effort);
  if (problem.is_solved_by_shortest_paths(terrain_)) try_shortest_paths();
  if (!is_done() && is_corridor_worthwhile(effort) && try_corridor(effort.exact)) {
    return {std::move(best_)};
  }
  if (!is_done()) try_exact_table(effort.exact);
  const bool none_can_fit = bound_ >= terrain_.fine;
  for (int round = 0; round <= effort.restarts && !is_done(); ++round) {
    if (best_.exists() && (steps_ >= last_step_ || none_can_fit)) break;
    if (round > 1 && !best_.exists() && steps_ >= last_step_) break;
    try_variation(round);
  }
  if (!best_.exists() && terrain_.limits_delay()) consider(fastest(problem));
  const bool is_proved = is_done();
  return {std::move(best_), is_proved};
}

bool TreeSearch::is_done() const {
  return best_.fits && best_.charge <= bound_ * (1 + rounding);
}

// No link of a tree holds more than this in its two directions together, unless there are spokes.
double TreeSearch::saturation() const {
  if (problem_->shape() != Shape::two_way) {
    return problem_->flow_of(problem_->terminals().front().hoses).both();
  }
  return as_kbps(std::min(problem_->total().send(), problem_->total().receive()));
}

void TreeSearch::try_shortest_paths() {
  weigh_by_price(problem_->least_flow());
  const bool has_choice = problem_->shape() == Shape::two_way && problem_->terminals().size() > 2;
  median_ = has_choice ? find_median(graph_, *problem_, weights_, paths_) : problem_->root();
  Skeleton tree = grow(median_, infinity);
  if (!tree.exists()) return;
  if (tree.fits) bound_ = tree.charge;
  if (is_fast_enough(terrain_, *problem_, tree)) consider(std::move(tree));
}

// Where no proof is wanted, and the table over the whole network would take its whole budget.
bool TreeSearch::is_corridor_worthwhile(const Effort& effort) const {
  const std::size_t terminals = problem_->terminals().size();
  return effort.is_frugal && effort.exact > 0 && problem_->shape() == Shape::two_way &&
         terminals <= most_table_terminals && (std::ssize(weights_) << terminals) > effort.exact;
}

// The table over the part of the network that lies between the terminals.
bool TreeSearch::try_corridor(Steps budget) {
  weigh_by_price(problem_->least_flow());
  const std::optional<ExactAnswer> answer =
      solve_exactly(terrain_, *problem_, budget,
                    find_corridor(graph_, *problem_, weights_, corridor_stretch, paths_));
  if (!answer || answer->bound == infinity) return false;
  Skeleton tree = grow_within(answer->arcs);
  if (!tree.fits || !is_fast_enough(terrain_, *problem_, tree)) return false;
  best_ = std::move(tree);
  return true;
}

void TreeSearch::try_exact_table(Steps budget) {
  const std::optional<ExactAnswer> answer = solve_exactly(terrain_, *problem_, budget);
  if (!answer) return;
  bound_ = std::max(bound_, answer->bound);
  if (answer->bound == infinity) return;
  Skeleton tree = grow_within(answer->arcs);
  if (tree.exists() && is_fast_enough(terrain_, *problem_, tree)) consider(std::move(tree));
}

// The first round is the plain one. Later ones shake the prices, start elsewhere, and shun links
// that could not take a larger load.
void TreeSearch::try_variation(int round) {
  const std::vector<Terminal>& terminals = problem_->terminals();
  Hoses some;
  for (std::size_t at = 1; at < terminals.size() && round % 2 == 1; ++at) {
    if (random_() % 2 == 0) some += terminals[at].hoses;
  }
  weigh_by_price(some == Hoses() ? problem_->least_flow() : problem_->flow_of(some));
  if (median_ == none) median_ = find_median(graph_, *problem_, weights_, paths_);

  Vertex seed = median_;
  if (round > 0) {
    const double noise = round < 3 ? 0.1 : 0.3 * (1 + round % 3);
    for (Arc arc = 0; arc < weights_.size(); arc += 2) {
      const double factor = 1 + noise * static_cast<double>(random_()) / std::minstd_rand::max();
      weights_[arc] *= factor;
      weights_[reverse(arc)] *= factor;
    }
    if (problem_->shape() == Shape::two_way && best_.exists() && round > 1) {
      seed = best_.twigs[random_() % best_.twigs.size()].vertex;
    }
  }
  const double share = saturation_shares[round % saturation_shares.size()];
  consider(grow_in_time(seed, share * saturation()));
}

// A link's weight, from what its two directions weigh, for the directions that the tree uses.
double TreeSearch::both_ways(Arc arc, double in, double out) const {
  const double forward = terrain_.is_barred(arc) ? infinity : in;
  const double backward = terrain_.is_barred(reverse(arc)) ? infinity : out;
  if (problem_->shape() == Shape::two_way) return forward + backward;
  return problem_->shape() == Shape::from_root ? forward : backward;
}

void TreeSearch::weigh_by_price(Flow trial_load) {
  const bool is_one_path = problem_->terminals().size() == 2;
  const double load = saturation();
  const bool is_two_way = problem_->shape() == Shape::two_way;
  for (Arc arc = 0; arc < weights_.size(); ++arc) {
    const Arc back = reverse(arc);
    if (is_one_path) {
      weights_[arc] = terrain_.charge(arc, trial_load);
    } else if (is_two_way && arc > back) {
      weights_[arc] = weights_[back];
    } else {
      weights_[arc] = load * both_ways(arc, terrain_.price[arc], terrain_.price[back]) +
                      terrain_.fine_for(trial_load.in, terrain_.room[arc]) +
                      terrain_.fine_for(trial_load.out, terrain_.room[back]);
    }
  }
}

void TreeSearch::weigh_by_delay() {
  for (Arc arc = 0; arc < weights_.size(); ++arc) {
    weights_[arc] = both_ways(arc, graph_.delay(arc), graph_.delay(reverse(arc)));
  }
}

// Adds `share` of a typical link's weight for each tenth of the allowed delay.
void TreeSearch::blend_in_delay(double share) {
  const double per_ms = share * saturation() * graph_.mean_cost() * 10 / terrain_.max_delay_ms;
  for (Arc arc = 0; arc < weights_.size(); ++arc) {
    weights_[arc] +=
        both_ways(arc, per_ms * graph_.delay(arc), per_ms * graph_.delay(reverse(arc)));
  }
}

Skeleton TreeSearch::grow(Vertex seed, double saturation) {
  steps_ += 2 * std::ssize(weights_);
  Skeleton tree;
  if (grow_tree(*problem_, seed, weights_, saturation, paths_)) {
    builder_.build(*problem_, paths_.arrival(), tree);
  }
  return tree;
}

// Gives delay more and more weight until the tree is fast enough.
Skeleton TreeSearch::grow_in_time(Vertex seed, double saturation) {
  Skeleton tree = grow(seed, saturation);
  if (!tree.exists() || is_fast_enough(terrain_, *problem_, tree)) return tree;
  for (const double share : {1.0, 8.0, 1000.0}) {
    blend_in_delay(share);
    tree = grow(centre(), infinity);
    if (is_fast_enough(terrain_, *problem_, tree)) return tree;
  }
  return {};
}

Skeleton TreeSearch::grow_within(std::span<const Arc> arcs) {
  std::ranges::fill(weights_, infinity);
  for (const Arc arc : arcs) {
    weights_[arc] = weights_[reverse(arc)] =
        std::min(terrain_.price[arc], terrain_.price[reverse(arc)]);
  }
  return grow(problem_->root(), infinity);
}

Vertex TreeSearch::centre() {
  if (centre_ != none) return centre_;
  std::vector<double> kept = weights_;
  weigh_by_delay();
  centre_ = find_centre(*problem_, weights_, paths_);
  weights_ = std::move(kept);
  return centre_;
}

Skeleton TreeSearch::fastest(const TreeProblem& problem) {
  if (problem_ != &problem || problem.shape() != Shape::two_way) begin(problem, Effort::quick());
  weigh_by_delay();
  Skeleton tree = grow(centre(), infinity);
  return is_fast_enough(terrain_, problem, tree) ? tree : Skeleton();
}

void TreeSearch::consider(Skeleton candidate) {
  if (!candidate.exists()) return;
  const bool is_at_bound = candidate.fits && candidate.charge <= bound_ * (1 + rounding);
  if (!is_at_bound && steps_ < last_step_) {
    if (!exchange_) exchange_.emplace(terrain_);
    steps_ += exchange_->improve(*problem_, candidate, last_step_ - steps_);
  }
  const bool is_better =
      candidate.fits == best_.fits ? candidate.charge < best_.charge : candidate.fits;
  if (is_better) best_ = std::move(candidate);
}

std::vector<Arc> TreeSearch::arcs_of(std::span<const LaneId> lanes) const {
  std::vector<Arc> arcs;
  for (const LaneId lane : lanes) arcs.push_back(graph_.arc_of(lane));
  return arcs;
}

Skeleton TreeSearch::prune(const TreeProblem& problem, std::span<const LaneId> earlier) {
  begin(problem, Effort::quick());
  Skeleton tree = grow_within(arcs_of(earlier));
  return is_fast_enough(terrain_, problem, tree) ? tree : Skeleton();
}

Skeleton TreeSearch::mend(const TreeProblem& problem, std::span<const LaneId> earlier,
                          const Effort& effort) {
  Terrain familiar = terrain_;
  std::vector<bool> pinned(graph_.arc_count() / 2);
  for (const Arc arc : arcs_of(earlier)) {
    pinned[arc / 2] = true;
    for (const Arc way : {arc, reverse(arc)}) {
      if (!familiar.is_barred(way)) familiar.price[way] = 0;
    }
  }
  // Where the old links are free of charge, the cheapest tree is the one that adds the least.
  Skeleton tree = TreeSearch(familiar).find(problem, effort).skeleton;
  steps_ += 4 * std::ssize(weights_);
  if (!tree.exists()) return tree;
  begin(problem, effort);
  if (!exchange_) exchange_.emplace(terrain_);
  steps_ += exchange_->improve(problem, tree, last_step_ - steps_, pinned);
  return tree;
}

}  // namespace hydrant::planning

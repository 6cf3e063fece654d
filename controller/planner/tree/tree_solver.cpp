#include "controller/planner/tree/tree_solver.hpp"

#include <algorithm>
#include <array>

#include "controller/planner/tree/dreyfus_wagner.hpp"
#include "controller/planner/tree/greedy_tree.hpp"
#include "controller/planner/tree/median_and_centre.hpp"

namespace hydrant::planning {
namespace {

using Shape = TreeProblem::Shape;

// However small the tree and the network are, the local search may do this much work.
constexpr Work least_budget = 100'000;

// The *corridor* consists of the paths between terminals that are at most this many times as long
// as the shortest. A cheap tree hardly ever leaves it.
constexpr double corridor_stretch = 1.1;

// Each round of `try_heuristic` takes the next of these shares. Its greedy tree counts a link as
// saturated, and so free to share, once the link carries that share of `saturation()`.
constexpr std::array saturation_shares{0.5, 0.0, 1.0, 0.25, infinity};

// Adds up the weights of those directions of a link that carry traffic. `forward` is the weight of
// the direction that leads away from the root.
double weight_for(Shape shape, double forward, double backward) {
  if (shape == Shape::two_way) return forward + backward;
  return shape == Shape::from_root ? forward : backward;
}

}  // namespace

TreeSolver::TreeSolver(const ArcCosts& arc_costs)
    : arc_costs_(arc_costs),
      graph_(*arc_costs.graph),
      paths_(graph_),
      builder_(arc_costs),
      weights_(graph_.arc_count()) {}

void TreeSolver::start_search(const TreeProblem& problem, const Effort& effort) {
  problem_ = &problem;
  best_ = {};
  bound_ = 0;
  const auto proportional_work = static_cast<Work>(
      effort.depth * static_cast<double>(problem.terminals().size() * weights_.size()));
  work_limit_ = work_ + std::min(effort.search, std::max(proportional_work, least_budget));
  // A one-way tree always grows from its root.
  median_ = problem.shape() == Shape::two_way ? none : problem.root();
  centre_ = median_;
  random_.seed();
}

FoundTree TreeSolver::find(const TreeProblem& problem, const Effort& effort) {
  start_search(problem, effort);
  if (problem.is_solved_by_shortest_paths(arc_costs_)) try_shortest_paths();
  if (!is_proved_optimal() && is_corridor_worthwhile(effort)) {
    if (try_corridor(effort.exact)) return {std::move(best_)};
  }
  if (!is_proved_optimal()) try_exact_table(effort.exact);
  // A lower bound that includes a penalty shows that every tree overloads an arc.
  const bool none_can_fit = bound_ >= arc_costs_.penalty;
  for (int round = 0; round <= effort.restarts && !is_proved_optimal(); ++round) {
    const bool is_spent = work_ >= work_limit_;
    if (best_.exists() && (is_spent || none_can_fit)) break;
    // While there is no tree at all, the first two rounds run even if the budget is spent.
    if (is_spent && round > 1) break;
    try_heuristic(round);
  }
  if (!best_.exists() && arc_costs_.has_delay_bound()) improve_and_keep_best(least_delay_tree());
  const bool is_proved = is_proved_optimal();
  return {std::move(best_), is_proved};
}

// Whether the best tree so far is proved to be optimal.
bool TreeSolver::is_proved_optimal() const {
  return best_.fits && best_.charge <= bound_ * (1 + relative_tolerance);
}

// Returns the most that a link of any tree can reserve in its two directions together. If the VPN
// has spokes, the result is only an estimate.
double TreeSolver::saturation() const {
  if (problem_->shape() != Shape::two_way) {
    return problem_->load_of(problem_->terminals().front().hoses).both();
  }
  return as_kbps(std::min(problem_->total().send(), problem_->total().receive()));
}

void TreeSolver::try_shortest_paths() {
  weigh_by_price(problem_->least_load());
  const bool has_choice = problem_->shape() == Shape::two_way && problem_->terminals().size() > 2;
  median_ = has_choice ? find_median(graph_, *problem_, weights_, paths_) : problem_->root();
  SearchTree tree = grow(median_, infinity);
  if (!tree.exists()) return;
  if (tree.fits) bound_ = tree.charge;
  if (meets_delay_bound(arc_costs_, *problem_, tree)) improve_and_keep_best(std::move(tree));
}

// Returns whether to restrict the Dreyfus-Wagner table to the corridor. That pays if no proof is
// needed, and the table over the whole network is likely to exceed its budget.
bool TreeSolver::is_corridor_worthwhile(const Effort& effort) const {
  const std::size_t terminals = problem_->terminals().size();
  return effort.favours_speed && effort.exact > 0 && problem_->shape() == Shape::two_way &&
         terminals <= most_table_terminals && (std::ssize(weights_) << terminals) > effort.exact;
}

// Returns whether the table over the corridor gave a tree that fits and meets the bound on delay.
bool TreeSolver::try_corridor(Work budget) {
  weigh_by_price(problem_->least_load());
  const std::vector<bool> corridor =
      find_corridor(graph_, *problem_, weights_, corridor_stretch, paths_);
  const std::optional<ExactSolution> solution =
      solve_exactly(arc_costs_, *problem_, budget, corridor);
  if (!solution || solution->bound == infinity) return false;
  SearchTree tree = grow_on_links(solution->arcs);
  if (!tree.fits || !meets_delay_bound(arc_costs_, *problem_, tree)) return false;
  // The corridor may have missed a shortcut, which the local search can still find.
  improve_and_keep_best(std::move(tree));
  return true;
}

void TreeSolver::try_exact_table(Work budget) {
  const std::optional<ExactSolution> solution = solve_exactly(arc_costs_, *problem_, budget);
  if (!solution) return;
  bound_ = std::max(bound_, solution->bound);
  if (solution->bound == infinity) return;
  SearchTree tree = grow_on_links(solution->arcs);
  if (tree.exists() && meets_delay_bound(arc_costs_, *problem_, tree)) {
    improve_and_keep_best(std::move(tree));
  }
}

// Grows one greedy tree and improves it. Round 0 uses the true prices and starts from the median.
// To find other trees, later rounds add noise to the prices and may start from a node of the best
// tree. Odd rounds also avoid links that lack room for the load of a random half of the terminals.
void TreeSolver::try_heuristic(int round) {
  const std::vector<Terminal>& terminals = problem_->terminals();
  HoseSums sample;
  if (round % 2 == 1) {
    for (std::size_t at = 1; at < terminals.size(); ++at) {
      if (random_() % 2 == 0) sample += terminals[at].hoses;
    }
  }
  weigh_by_price(sample == HoseSums() ? problem_->least_load() : problem_->load_of(sample));
  if (median_ == none) median_ = find_median(graph_, *problem_, weights_, paths_);

  if (round > 0) perturb_weights(round);
  Vertex origin = median_;
  if (round > 1 && problem_->shape() == Shape::two_way && best_.exists()) {
    origin = best_.nodes[random_() % best_.nodes.size()].vertex;
  }
  const double share = saturation_shares[round % saturation_shares.size()];
  improve_and_keep_best(grow_within_delay_bound(origin, share * saturation()));
}

// Raises the weight of each link by a random share, which may be larger in later rounds.
void TreeSolver::perturb_weights(int round) {
  const double noise = round < 3 ? 0.1 : 0.3 * (1 + round % 3);
  for (Arc arc = 0; arc < weights_.size(); arc += 2) {
    const double factor = 1 + noise * static_cast<double>(random_()) / std::minstd_rand::max();
    weights_[arc] *= factor;
    weights_[reverse(arc)] *= factor;
  }
}

// Returns the weight of a link whose `arc` leads away from the tree's root. `in` is the weight of
// that arc, and `out` is the weight of its reverse. A forbidden arc counts as infinite instead.
double TreeSolver::link_weight(Arc arc, double in, double out) const {
  const double forward = arc_costs_.is_forbidden(arc) ? infinity : in;
  const double backward = arc_costs_.is_forbidden(reverse(arc)) ? infinity : out;
  return weight_for(problem_->shape(), forward, backward);
}

// Weighs each arc by its price, with a penalty if it has no room for `trial_load`.
void TreeSolver::weigh_by_price(Load trial_load) {
  if (problem_->terminals().size() == 2) {
    // The tree is a single path, and every link of it carries the same load.
    for (Arc arc = 0; arc < weights_.size(); ++arc) {
      weights_[arc] = arc_costs_.charge(arc, trial_load);
    }
    return;
  }

  // This runs once for each tree, so the common case is kept to a loop that GCC can vectorise.
  const double load = saturation();
  const Shape shape = problem_->shape();
  const std::span<const double> price = arc_costs_.price;
  for (std::size_t arc = 0; arc < weights_.size(); arc += 2) {
    weights_[arc] = load * weight_for(shape, price[arc], price[arc + 1]);
    weights_[arc + 1] = load * weight_for(shape, price[arc + 1], price[arc]);
  }

  const std::span<const double> residual = arc_costs_.residual;
  const auto add_penalties = [&](Arc arc) {
    weights_[arc] += arc_costs_.penalty_for(trial_load.in, residual[arc]);
    weights_[arc] += arc_costs_.penalty_for(trial_load.out, residual[reverse(arc)]);
  };
  const double larger_load = std::max(trial_load.in, trial_load.out);
  for (Arc arc = 0; arc < residual.size(); arc += 2) {
    if (larger_load <= std::min(residual[arc], residual[reverse(arc)])) continue;
    add_penalties(arc);
    if (shape == Shape::two_way) {
      weights_[reverse(arc)] = weights_[arc];
    } else {
      add_penalties(reverse(arc));
    }
  }
}

void TreeSolver::weigh_by_delay() {
  for (Arc arc = 0; arc < weights_.size(); ++arc) {
    weights_[arc] = link_weight(arc, graph_.delay(arc), graph_.delay(reverse(arc)));
  }
}

// Adds each link's delay to its weight. A delay of a tenth of `max_delay_ms` adds `share` times the
// weight of a typical link.
void TreeSolver::blend_in_delay(double share) {
  const double per_ms = share * saturation() * graph_.mean_cost() * 10 / arc_costs_.max_delay_ms;
  for (Arc arc = 0; arc < weights_.size(); ++arc) {
    weights_[arc] +=
        link_weight(arc, per_ms * graph_.delay(arc), per_ms * graph_.delay(reverse(arc)));
  }
}

SearchTree TreeSolver::grow(Vertex origin, double saturation) {
  work_ += 2 * std::ssize(weights_);
  SearchTree tree;
  if (grow_greedy_tree(*problem_, origin, weights_, saturation, paths_)) {
    builder_.build(*problem_, paths_.arrival(), tree);
  }
  return tree;
}

// Grows a greedy tree. If that exceeds the bound on delay, it tries shortest paths from the centre,
// with more and more weight on delay. The result is empty if none of these meets the bound.
SearchTree TreeSolver::grow_within_delay_bound(Vertex origin, double saturation) {
  SearchTree tree = grow(origin, saturation);
  if (!tree.exists() || meets_delay_bound(arc_costs_, *problem_, tree)) return tree;
  for (const double share : {1.0, 8.0, 1000.0}) {
    blend_in_delay(share);
    tree = grow(centre(), infinity);
    if (meets_delay_bound(arc_costs_, *problem_, tree)) return tree;
  }
  return {};
}

// Makes a tree from the links of these arcs alone. The links may contain cycles and dead ends.
SearchTree TreeSolver::grow_on_links(std::span<const Arc> arcs) {
  std::ranges::fill(weights_, infinity);
  for (const Arc arc : arcs) {
    weights_[arc] = std::min(arc_costs_.price[arc], arc_costs_.price[reverse(arc)]);
    weights_[reverse(arc)] = weights_[arc];
  }
  return grow(problem_->root(), infinity);
}

Vertex TreeSolver::centre() {
  if (centre_ != none) return centre_;
  std::vector<double> kept = weights_;
  weigh_by_delay();
  centre_ = find_centre(*problem_, weights_, paths_);
  weights_ = std::move(kept);
  return centre_;
}

// The last resort under a bound on delay: the fastest paths from the centre, whatever they cost and
// whether or not they fit. The result is empty if even they are too slow.
SearchTree TreeSolver::least_delay_tree() {
  if (problem_->shape() != Shape::two_way) start_search(*problem_, Effort::quick());
  weigh_by_delay();
  SearchTree tree = grow(centre(), infinity);
  return meets_delay_bound(arc_costs_, *problem_, tree) ? tree : SearchTree();
}

// Improves a tree, and keeps it if it beats the best so far. A tree that fits beats one that does
// not fit, and otherwise the lower charge wins.
void TreeSolver::improve_and_keep_best(SearchTree candidate) {
  if (!candidate.exists()) return;
  const bool is_at_bound = candidate.fits && candidate.charge <= bound_ * (1 + relative_tolerance);
  if (!is_at_bound && work_ < work_limit_) improve(candidate);
  const bool is_better =
      candidate.fits == best_.fits ? candidate.charge < best_.charge : candidate.fits;
  if (is_better) best_ = std::move(candidate);
}

void TreeSolver::improve(SearchTree& tree, const std::vector<bool>& pinned) {
  if (!exchange_) exchange_.emplace(arc_costs_);
  work_ += exchange_->improve(*problem_, tree, work_limit_ - work_, pinned);
}

std::vector<Arc> TreeSolver::arcs_of(std::span<const LaneId> lanes) const {
  std::vector<Arc> arcs;
  for (const LaneId lane : lanes) arcs.push_back(graph_.arc_of(lane));
  return arcs;
}

SearchTree TreeSolver::prune(const TreeProblem& problem, std::span<const LaneId> earlier) {
  start_search(problem, Effort::quick());
  SearchTree tree = grow_on_links(arcs_of(earlier));
  return meets_delay_bound(arc_costs_, problem, tree) ? tree : SearchTree();
}

SearchTree TreeSolver::repair(const TreeProblem& problem, std::span<const LaneId> earlier,
                              const Effort& effort) {
  ArcCosts discounted = arc_costs_;
  std::vector<bool> pinned(graph_.arc_count() / 2);
  for (const Arc arc : arcs_of(earlier)) {
    pinned[arc / 2] = true;
    for (const Arc way : {arc, reverse(arc)}) {
      if (!discounted.is_forbidden(way)) discounted.price[way] = 0;
    }
  }
  // With the old links free of charge, the cheapest tree is the one that adds the least to them.
  SearchTree tree = TreeSolver(discounted).find(problem, effort).tree;
  work_ += 4 * std::ssize(weights_);
  if (!tree.exists()) return tree;

  // Improve the new branches at the true prices, and leave the old links where they are.
  start_search(problem, effort);
  improve(tree, pinned);
  return tree;
}

}  // namespace hydrant::planning

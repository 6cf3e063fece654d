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
constexpr Work least_budget = 100'000;

// A cheap tree hardly ever strays further than this from the shortest paths between its terminals.
constexpr double corridor_stretch = 1.1;

// The shares of a tree's largest load at which a growing path counts as saturated.
constexpr std::array saturation_shares{0.5, 0.0, 1.0, 0.25, infinity};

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
  median_ = centre_ = problem.shape() == Shape::two_way ? none : problem.root();
  random_.seed();
}

FoundTree TreeSolver::find(const TreeProblem& problem, const Effort& effort) {
  start_search(problem, effort);
  if (problem.is_solved_by_shortest_paths(arc_costs_)) try_shortest_paths();
  if (!is_done() && is_corridor_worthwhile(effort) && try_corridor(effort.exact)) {
    return {std::move(best_)};
  }
  if (!is_done()) try_exact_table(effort.exact);
  const bool none_can_fit = bound_ >= arc_costs_.penalty;
  for (int round = 0; round <= effort.restarts && !is_done(); ++round) {
    if (best_.exists() && (work_ >= work_limit_ || none_can_fit)) break;
    if (round > 1 && !best_.exists() && work_ >= work_limit_) break;
    try_heuristic(round);
  }
  if (!best_.exists() && arc_costs_.has_delay_bound()) consider(fastest(problem));
  const bool is_proved = is_done();
  return {std::move(best_), is_proved};
}

bool TreeSolver::is_done() const {
  return best_.fits && best_.charge <= bound_ * (1 + relative_tolerance);
}

// No link of a tree holds more than this in its two directions together, unless there are spokes.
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
  if (meets_delay_bound(arc_costs_, *problem_, tree)) consider(std::move(tree));
}

// Where no proof is wanted, and the table over the whole network would take its whole budget.
bool TreeSolver::is_corridor_worthwhile(const Effort& effort) const {
  const std::size_t terminals = problem_->terminals().size();
  return effort.favours_speed && effort.exact > 0 && problem_->shape() == Shape::two_way &&
         terminals <= most_table_terminals && (std::ssize(weights_) << terminals) > effort.exact;
}

// The table over the part of the network that lies between the terminals.
bool TreeSolver::try_corridor(Work budget) {
  weigh_by_price(problem_->least_load());
  const std::optional<ExactSolution> solution =
      solve_exactly(arc_costs_, *problem_, budget,
                    find_corridor(graph_, *problem_, weights_, corridor_stretch, paths_));
  if (!solution || solution->bound == infinity) return false;
  SearchTree tree = grow_on_links(solution->arcs);
  if (!tree.fits || !meets_delay_bound(arc_costs_, *problem_, tree)) return false;
  best_ = std::move(tree);
  return true;
}

void TreeSolver::try_exact_table(Work budget) {
  const std::optional<ExactSolution> solution = solve_exactly(arc_costs_, *problem_, budget);
  if (!solution) return;
  bound_ = std::max(bound_, solution->bound);
  if (solution->bound == infinity) return;
  SearchTree tree = grow_on_links(solution->arcs);
  if (tree.exists() && meets_delay_bound(arc_costs_, *problem_, tree)) consider(std::move(tree));
}

// The first round is the plain one. Later ones shake the prices, start elsewhere, and shun links
// that could not take a larger load.
void TreeSolver::try_heuristic(int round) {
  const std::vector<Terminal>& terminals = problem_->terminals();
  Hoses some;
  for (std::size_t at = 1; at < terminals.size() && round % 2 == 1; ++at) {
    if (random_() % 2 == 0) some += terminals[at].hoses;
  }
  weigh_by_price(some == Hoses() ? problem_->least_load() : problem_->load_of(some));
  if (median_ == none) median_ = find_median(graph_, *problem_, weights_, paths_);

  Vertex origin = median_;
  if (round > 0) {
    const double noise = round < 3 ? 0.1 : 0.3 * (1 + round % 3);
    for (Arc arc = 0; arc < weights_.size(); arc += 2) {
      const double factor = 1 + noise * static_cast<double>(random_()) / std::minstd_rand::max();
      weights_[arc] *= factor;
      weights_[reverse(arc)] *= factor;
    }
    if (problem_->shape() == Shape::two_way && best_.exists() && round > 1) {
      origin = best_.nodes[random_() % best_.nodes.size()].vertex;
    }
  }
  const double share = saturation_shares[round % saturation_shares.size()];
  consider(grow_within_delay_bound(origin, share * saturation()));
}

// A link's weight, from what its two directions weigh, for the directions that the tree uses.
double TreeSolver::link_weight(Arc arc, double in, double out) const {
  const double forward = arc_costs_.is_forbidden(arc) ? infinity : in;
  const double backward = arc_costs_.is_forbidden(reverse(arc)) ? infinity : out;
  if (problem_->shape() == Shape::two_way) return forward + backward;
  return problem_->shape() == Shape::from_root ? forward : backward;
}

void TreeSolver::weigh_by_price(Load trial_load) {
  const bool is_one_path = problem_->terminals().size() == 2;
  const double load = saturation();
  const bool is_two_way = problem_->shape() == Shape::two_way;
  for (Arc arc = 0; arc < weights_.size(); ++arc) {
    const Arc back = reverse(arc);
    if (is_one_path) {
      weights_[arc] = arc_costs_.charge(arc, trial_load);
    } else if (is_two_way && arc > back) {
      weights_[arc] = weights_[back];
    } else {
      weights_[arc] = load * link_weight(arc, arc_costs_.price[arc], arc_costs_.price[back]) +
                      arc_costs_.penalty_for(trial_load.in, arc_costs_.residual[arc]) +
                      arc_costs_.penalty_for(trial_load.out, arc_costs_.residual[back]);
    }
  }
}

void TreeSolver::weigh_by_delay() {
  for (Arc arc = 0; arc < weights_.size(); ++arc) {
    weights_[arc] = link_weight(arc, graph_.delay(arc), graph_.delay(reverse(arc)));
  }
}

// Adds `share` of a typical link's weight for each tenth of the allowed delay.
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

// Gives delay more and more weight until the tree is fast enough.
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

SearchTree TreeSolver::grow_on_links(std::span<const Arc> arcs) {
  std::ranges::fill(weights_, infinity);
  for (const Arc arc : arcs) {
    weights_[arc] = weights_[reverse(arc)] =
        std::min(arc_costs_.price[arc], arc_costs_.price[reverse(arc)]);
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

SearchTree TreeSolver::fastest(const TreeProblem& problem) {
  if (problem_ != &problem || problem.shape() != Shape::two_way)
    start_search(problem, Effort::quick());
  weigh_by_delay();
  SearchTree tree = grow(centre(), infinity);
  return meets_delay_bound(arc_costs_, problem, tree) ? tree : SearchTree();
}

void TreeSolver::consider(SearchTree candidate) {
  if (!candidate.exists()) return;
  const bool is_at_bound = candidate.fits && candidate.charge <= bound_ * (1 + relative_tolerance);
  if (!is_at_bound && work_ < work_limit_) {
    if (!exchange_) exchange_.emplace(arc_costs_);
    work_ += exchange_->improve(*problem_, candidate, work_limit_ - work_);
  }
  const bool is_better =
      candidate.fits == best_.fits ? candidate.charge < best_.charge : candidate.fits;
  if (is_better) best_ = std::move(candidate);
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
  // Where the old links are free of charge, the cheapest tree is the one that adds the least.
  SearchTree tree = TreeSolver(discounted).find(problem, effort).tree;
  work_ += 4 * std::ssize(weights_);
  if (!tree.exists()) return tree;
  start_search(problem, effort);
  if (!exchange_) exchange_.emplace(arc_costs_);
  work_ += exchange_->improve(problem, tree, work_limit_ - work_, pinned);
  return tree;
}

}  // namespace hydrant::planning

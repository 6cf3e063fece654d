#include "controller/planner/vpn/attempt.hpp"

#include <algorithm>

#include "controller/planner/vpn/independent_trees.hpp"
#include "controller/planner/vpn/packing.hpp"
#include "controller/planner/vpn/shortage.hpp"
#include "controller/planner/vpn/tree_specs.hpp"
#include "controller/planner/vpn/vpn_graph.hpp"

namespace hydrant::planning {
namespace {

Attempt evaluate(const PlanRequest& request, std::vector<Tree> trees, bool is_proved = false) {
  Plan plan = plan_of(request.topology, request.vpn, std::move(trees));
  const bool fits = request.free.fits(plan.reservations);
  plan.optimal = fits && is_proved && (request.arc_costs.prices_are_costs || plan.trees.empty());
  return {.plan = std::move(plan), .fits = fits};
}

// Plans that fit are ranked by price, and the others by how much room they lack.
void keep_better(const PlanRequest& request, Attempt& best, Attempt other) {
  const auto rank = [&](const Attempt& attempt) {
    if (attempt.fits) return request.arc_costs.price_of(attempt.plan->reservations);
    Bandwidth lacking;
    for (const Shortage& shortage : shortages_of(attempt.plan->reservations, request.free)) {
      lacking += shortage.needed - shortage.free;
    }
    return as_kbps(lacking);
  };
  if (!best.plan || (other.fits == best.fits ? rank(other) < rank(best) * (1 - relative_tolerance)
                                             : other.fits)) {
    best = std::move(other);
  }
}

bool prove_infeasible(const PlanRequest& request, Attempt& attempt) {
  if (attempt.plan && !attempt.fits) attempt.cut = find_cut(request, *attempt.plan);
  return attempt.cut.has_value();
}

// Hose trees, sink trees and pipes: what they hold adds up.
Attempt attempt_separate_trees(const PlanRequest& request, std::vector<TreeSpec> specs,
                               RoutePolicy policy) {
  std::optional<IndependentTrees> routed = route_independently(request, std::move(specs));
  if (!routed) return {};
  Attempt best = evaluate(request, std::move(routed->trees), routed->is_proved);
  if (!best.fits && request.graph.has_bundles()) {
    best = evaluate(request, assign_components(request, std::move(best.plan->trees), policy),
                    routed->is_proved);
  }
  const bool pipes_may_diverge =
      request.vpn.model == Model::pipe && policy == RoutePolicy::choose && !routed->is_proved;
  if ((best.fits && !pipes_may_diverge) || prove_infeasible(request, best)) return best;
  keep_better(request, best, evaluate(request, pack_trees(request, best.plan->trees, policy)));
  prove_infeasible(request, best);
  return best;
}

// A tree takes each link both ways and keeps all senders together. That can be dear where a link
// has a cost of its own each way, or where a bound on delay or a lack of room forces detours.
bool graph_may_be_cheaper(const PlanRequest& request) {
  if (request.effort.is_quick()) return false;
  if (request.graph.has_one_way_costs()) return true;
  if (request.objective != Objective::cost) return false;
  Hoses all;
  for (const Site& site : request.vpn.sites) all += Hoses::of(site);
  return request.arc_costs.has_delay_bound() || std::ranges::min(request.arc_costs.residual) <
                                                    as_kbps(std::min(all.send(), all.receive()));
}

std::vector<Tree> split_by_sender(const PlanRequest& request, const Tree& vpn_tree) {
  std::vector<Tree> trees = tree_specs_by_sender(request.vpn);
  TreeLoads loads(request.topology);
  for (Tree& tree : trees) {
    tree.lanes = vpn_tree.lanes;
    drop_unused_lanes(request.vpn, tree, loads);
  }
  return trees;
}

Attempt attempt_shared(const PlanRequest& request) {
  Attempt best;
  if (std::optional<IndependentTrees> tree =
          route_independently(request, tree_specs_for(request.vpn))) {
    best = evaluate(request, std::move(tree->trees), tree->is_proved);
    if (best.plan->trees.empty() || prove_infeasible(request, best)) return best;
  }
  const auto is_good_enough = [&] { return best.fits && !graph_may_be_cheaper(request); };
  const auto try_graph = [&](std::vector<Tree> start) {
    keep_better(request, best,
                evaluate(request, route_vpn_graph(request, std::move(start), RoutePolicy::choose)));
  };
  if (best.plan && !is_good_enough()) try_graph(split_by_sender(request, best.plan->trees.front()));
  if (is_good_enough()) return best;

  // These trees are only where the graph starts from, and are not worth a long search.
  if (std::optional<IndependentTrees> by_sender = route_independently(
          request.with_quick_effort(request.vpn), tree_specs_by_sender(request.vpn))) {
    try_graph(std::move(by_sender->trees));
  }
  prove_infeasible(request, best);
  return best;
}

}  // namespace

Attempt plan_from_scratch(const PlanRequest& request) {
  Attempt best =
      request.vpn.model == Model::vpn_specific
          ? attempt_shared(request)
          : attempt_separate_trees(request, tree_specs_for(request.vpn), RoutePolicy::choose);
  if (best.fits || !best.plan || best.cut || request.effort.is_quick()) return best;
  // Refusals offer a share that a quick search found to fit, so nothing that it finds is refused.
  Attempt quick = plan_from_scratch(request.with_quick_effort(request.vpn));
  return quick.fits || quick.cut ? std::move(quick) : std::move(best);
}

Attempt plan_incrementally(const PlanRequest& request, const Layout& earlier) {
  if (earlier.vpn.model != request.vpn.model || earlier.plan.trees.empty()) return {};
  std::vector<TreeSpec> specs = tree_specs_after(earlier, request.vpn);
  if (request.vpn.model != Model::vpn_specific) {
    return attempt_separate_trees(request, std::move(specs), RoutePolicy::keep);
  }
  std::optional<IndependentTrees> routed = route_independently(request, std::move(specs));
  if (!routed) return {};
  if (is_vpn_tree(request.vpn, routed->trees)) return evaluate(request, std::move(routed->trees));
  return evaluate(request, route_vpn_graph(request, std::move(routed->trees), RoutePolicy::keep));
}

}  // namespace hydrant::planning

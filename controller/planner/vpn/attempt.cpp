#include "controller/planner/vpn/attempt.hpp"

#include <algorithm>

#include "controller/planner/vpn/independent_trees.hpp"
#include "controller/planner/vpn/packing.hpp"
#include "controller/planner/vpn/shortage.hpp"
#include "controller/planner/vpn/tree_specs.hpp"
#include "controller/planner/vpn/vpn_graph.hpp"

namespace hydrant::planning {
namespace {

// Makes a plan of the trees, and checks whether it fits. `is_proved` says that each tree is proved
// to have the least price. That makes the plan optimal only if prices are the same as costs.
Attempt evaluate(const PlanRequest& request, std::vector<Tree> trees, bool is_proved = false) {
  Plan plan = plan_of(request.topology, request.vpn, std::move(trees));
  const bool fits = request.free.fits(plan.reservations);
  plan.optimal = fits && is_proved && (request.arc_costs.prices_are_costs || plan.trees.empty());
  return {.plan = std::move(plan), .fits = fits};
}

// A plan that fits beats one that does not. Plans that fit are ranked by price, and the others by
// how much capacity they lack.
void keep_better(const PlanRequest& request, Attempt& best, Attempt other) {
  const auto rank = [&](const Attempt& attempt) {
    if (attempt.fits) return request.arc_costs.price_of(attempt.plan->reservations);
    Bandwidth lacking;
    for (const Shortage& shortage : shortages_of(attempt.plan->reservations, request.free)) {
      lacking += shortage.needed - shortage.free;
    }
    return as_kbps(lacking);
  };
  const auto is_other_better = [&] {
    if (!best.plan) return true;
    if (other.fits != best.fits) return other.fits;
    return rank(other) < rank(best) * (1 - relative_tolerance);
  };
  if (is_other_better()) best = std::move(other);
}

// If the plan does not fit, looks for a cut which proves that no plan can fit. Returns whether it
// found such a cut.
bool prove_infeasible(const PlanRequest& request, Attempt& attempt) {
  if (attempt.plan && !attempt.fits) attempt.cut = find_cut(request, *attempt.plan);
  return attempt.cut.has_value();
}

// Plans the models in which the reservations of the trees add up: hose trees, sink trees and pipes.
Attempt attempt_separate_trees(const PlanRequest& request, std::vector<TreeSpec> specs,
                               RoutePolicy policy) {
  std::optional<IndependentTrees> routed = route_independently(request, std::move(specs));
  if (!routed) return {};
  Attempt best = evaluate(request, std::move(routed->trees), routed->is_proved);
  if (!best.fits && request.graph.has_bundles()) {
    best = evaluate(request, assign_components(request, std::move(best.plan->trees), policy),
                    routed->is_proved);
  }
  // A sender's pipes were routed as one tree, and may be cheaper on routes of their own.
  const bool pipes_may_diverge =
      request.vpn.model == Model::pipe && policy == RoutePolicy::choose && !routed->is_proved;
  if (best.fits && !pipes_may_diverge) return best;
  if (prove_infeasible(request, best)) return best;
  keep_better(request, best, evaluate(request, pack_trees(request, best.plan->trees, policy)));
  prove_infeasible(request, best);
  return best;
}

// Whether a VPN graph, which has a tree for each sender, is worth trying although the single tree
// fits. A single tree uses each link in both directions, and keeps all senders on the same links.
// That can be dear if a link costs more one way than the other, or if a bound on delay or a lack of
// capacity forces a detour.
bool graph_may_be_cheaper(const PlanRequest& request) {
  if (request.effort.is_quick()) return false;
  if (request.graph.has_one_way_costs()) return true;
  if (request.objective != Objective::cost) return false;
  if (request.arc_costs.has_delay_bound()) return true;
  HoseSums all;
  for (const Site& site : request.vpn.sites) all += HoseSums::of(site);
  const double largest_load = as_kbps(std::min(all.send(), all.receive()));
  return std::ranges::min(request.arc_costs.residual) < largest_load;
}

// Gives each sender a tree of its own, on the links of the VPN tree.
std::vector<Tree> split_by_sender(const PlanRequest& request, const Tree& vpn_tree) {
  std::vector<Tree> trees = tree_specs_by_sender(request.vpn);
  TreeLoads loads(request.topology);
  for (Tree& tree : trees) {
    tree.lanes = vpn_tree.lanes;
    drop_unused_lanes(request.vpn, tree, loads);
  }
  return trees;
}

// Plans the `vpn-specific` model. It tries a single tree, then a VPN graph that starts from that
// tree, and then one that starts from a separate tree for each sender.
Attempt attempt_vpn_specific(const PlanRequest& request) {
  Attempt best;
  if (std::optional<IndependentTrees> tree =
          route_independently(request, tree_specs_for(request.vpn))) {
    best = evaluate(request, std::move(tree->trees), tree->is_proved);
    if (best.plan->trees.empty()) return best;
    if (prove_infeasible(request, best)) return best;
  }
  const auto is_good_enough = [&] { return best.fits && !graph_may_be_cheaper(request); };
  const auto try_graph = [&](std::vector<Tree> start) {
    std::vector<Tree> trees = route_vpn_graph(request, std::move(start), RoutePolicy::choose);
    keep_better(request, best, evaluate(request, std::move(trees)));
  };
  if (best.plan && !is_good_enough()) try_graph(split_by_sender(request, best.plan->trees.front()));
  if (is_good_enough()) return best;

  // These trees are only a starting point, so a quick search is enough.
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
          ? attempt_vpn_specific(request)
          : attempt_separate_trees(request, tree_specs_for(request.vpn), RoutePolicy::choose);
  if (best.fits || !best.plan || best.cut || request.effort.is_quick()) return best;
  // A refusal names a share of the VPN that a quick search found to fit. If the operator then
  // orders that share, it must be admitted, so the same quick search is tried here too.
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

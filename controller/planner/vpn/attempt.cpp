#include "controller/planner/vpn/attempt.hpp"

#include <algorithm>

#include "controller/planner/vpn/independent_trees.hpp"
#include "controller/planner/vpn/packing.hpp"
#include "controller/planner/vpn/shortage.hpp"
#include "controller/planner/vpn/tree_specs.hpp"
#include "controller/planner/vpn/vpn_graph.hpp"

namespace hydrant::planning {
namespace {

Attempt judge(const Request& request, std::vector<Tree> trees, bool is_proved = false) {
  Plan plan = plan_of(request.topology, request.vpn, std::move(trees));
  const bool fits = request.free.fits(plan.reservations);
  plan.optimal = fits && is_proved && (request.terrain.prices_are_costs || plan.trees.empty());
  return {.plan = std::move(plan), .fits = fits};
}

// Plans that fit are ranked by price, and the others by how much room they lack.
void keep_better(const Request& request, Attempt& best, Attempt other) {
  const auto rank = [&](const Attempt& attempt) {
    if (attempt.fits) return request.terrain.price_of(attempt.plan->reservations);
    Bandwidth lacking;
    for (const Shortage& shortage : shortages_of(attempt.plan->reservations, request.free)) {
      lacking += shortage.needed - shortage.free;
    }
    return as_kbps(lacking);
  };
  if (!best.plan ||
      (other.fits == best.fits ? rank(other) < rank(best) * (1 - rounding) : other.fits)) {
    best = std::move(other);
  }
}

bool is_hopeless(const Request& request, Attempt& attempt) {
  if (attempt.plan && !attempt.fits) attempt.cut = find_cut(request, *attempt.plan);
  return attempt.cut.has_value();
}

// Hose trees, sink trees and pipes: what they hold adds up.
Attempt attempt_separate_trees(const Request& request, std::vector<Tree> drafts, Routes routes) {
  std::optional<Forest> forest = route_apart(request, std::move(drafts));
  if (!forest) return {};
  Attempt best = judge(request, std::move(forest->trees), forest->is_proved);
  if (!best.fits && request.graph.has_bundles()) {
    best = judge(request, seat_together(request, std::move(best.plan->trees), routes),
                 forest->is_proved);
  }
  const bool pipes_may_part =
      request.vpn.model == Model::pipe && routes == Routes::choose && !forest->is_proved;
  if ((best.fits && !pipes_may_part) || is_hopeless(request, best)) return best;
  keep_better(request, best, judge(request, fit_together(request, best.plan->trees, routes)));
  is_hopeless(request, best);
  return best;
}

// A tree takes each link both ways and keeps all senders together. That can be dear where a link
// has a cost of its own each way, or where a bound on delay or a lack of room forces detours.
bool graph_may_be_cheaper(const Request& request) {
  if (request.effort.is_quick()) return false;
  if (request.graph.has_one_way_costs()) return true;
  if (request.objective != Objective::cost) return false;
  Hoses all;
  for (const Site& site : request.vpn.sites) all += Hoses::of(site);
  return request.terrain.limits_delay() ||
         std::ranges::min(request.terrain.room) < as_kbps(std::min(all.send(), all.receive()));
}

std::vector<Tree> split_by_sender(const Request& request, const Tree& vpn_tree) {
  std::vector<Tree> trees = drafts_by_sender(request.vpn);
  TreeLoads loads(request.topology);
  for (Tree& tree : trees) {
    tree.lanes = vpn_tree.lanes;
    trim(request.vpn, tree, loads);
  }
  return trees;
}

Attempt attempt_shared(const Request& request) {
  Attempt best;
  if (std::optional<Forest> tree = route_apart(request, drafts_for(request.vpn))) {
    best = judge(request, std::move(tree->trees), tree->is_proved);
    if (best.plan->trees.empty() || is_hopeless(request, best)) return best;
  }
  const auto is_settled = [&] { return best.fits && !graph_may_be_cheaper(request); };
  const auto try_graph = [&](std::vector<Tree> start) {
    keep_better(request, best,
                judge(request, share_trees(request, std::move(start), Routes::choose)));
  };
  if (best.plan && !is_settled()) try_graph(split_by_sender(request, best.plan->trees.front()));
  if (is_settled()) return best;

  // These trees are only where the graph starts from, and are not worth a long search.
  if (std::optional<Forest> apart =
          route_apart(request.quickly_for(request.vpn), drafts_by_sender(request.vpn))) {
    try_graph(std::move(apart->trees));
  }
  is_hopeless(request, best);
  return best;
}

}  // namespace

Attempt attempt_afresh(const Request& request) {
  Attempt best = request.vpn.model == Model::vpn_specific
                     ? attempt_shared(request)
                     : attempt_separate_trees(request, drafts_for(request.vpn), Routes::choose);
  if (best.fits || !best.plan || best.cut || request.effort.is_quick()) return best;
  // Refusals offer a share that a quick search found to fit, so nothing that it finds is refused.
  Attempt quick = attempt_afresh(request.quickly_for(request.vpn));
  return quick.fits || quick.cut ? std::move(quick) : std::move(best);
}

Attempt attempt_after(const Request& request, const Layout& earlier) {
  if (earlier.vpn.model != request.vpn.model || earlier.plan.trees.empty()) return {};
  std::vector<Tree> drafts = drafts_after(earlier, request.vpn);
  if (request.vpn.model != Model::vpn_specific) {
    return attempt_separate_trees(request, std::move(drafts), Routes::keep);
  }
  std::optional<Forest> forest = route_apart(request, std::move(drafts));
  if (!forest) return {};
  if (is_vpn_tree(request.vpn, forest->trees)) return judge(request, std::move(forest->trees));
  return judge(request, share_trees(request, std::move(forest->trees), Routes::keep));
}

}  // namespace hydrant::planning

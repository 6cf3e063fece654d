#include "controller/planner/vpn/packing.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "controller/planner/tree/tree_solver.hpp"
#include "controller/planner/vpn/lane_choice.hpp"
#include "controller/planner/vpn/negotiated_congestion.hpp"
#include "controller/planner/vpn/tree_specs.hpp"

namespace hydrant::planning {
namespace {

// As in bin packing, the largest trees are placed first.
void sort_largest_first(const Vpn& vpn, std::vector<Tree>& trees) {
  std::ranges::stable_sort(trees, std::greater(), [&](const Tree& tree) {
    return vpn.model == Model::sink_tree ? vpn.site(tree.receivers.front()).receive
                                         : vpn.site(tree.senders.front()).send;
  });
}

// Negotiated congestion for trees whose loads add up. One tree at a time is taken out, and routed
// again in the capacity that the others leave.
class TreePacking final : public NegotiatedCongestion {
 public:
  TreePacking(const PlanRequest& request, std::vector<Tree> trees, RoutePolicy policy)
      : NegotiatedCongestion(request),
        trees_(std::move(trees)),
        policy_(policy),
        remaining_(request.free),
        loads_(request.topology),
        solver_(arc_costs_),
        effort_(request.effort.shared_by(trees_.size())) {
    effort_.restarts = std::min(effort_.restarts, 2);
    for (const Tree& tree : trees_) reserve(tree);
  }

 private:
  [[nodiscard]] Overload overload() const override {
    Overload overload;
    for (const LaneId lane : request_.topology.lane_ids()) {
      if (!is_overloaded(lane)) continue;
      overload.arcs.push_back(request_.graph.arc_of(lane));
      overload.total += std::min(request_.free.on(lane), Bandwidth()) - remaining_.on(lane);
    }
    return overload;
  }

  [[nodiscard]] std::vector<Tree> trees() const override { return trees_; }

  // A lane that was already overbooked counts as overloaded only if these trees add to its load.
  [[nodiscard]] bool is_overloaded(LaneId lane) const {
    return remaining_.on(lane) < std::min(request_.free.on(lane), Bandwidth());
  }

  void reroute_overloaded(int pass) override {
    // Of the trees on an overloaded lane, the first in the list is the one that moves. Reversing
    // the list on every other pass makes different trees move.
    if (pass % 2 == 1) std::ranges::reverse(trees_);
    for (std::size_t at = 0; at < trees_.size() && has_budget_left(); ++at) {
      const auto crosses_overload = [&] {
        return std::ranges::any_of(trees_[at].lanes, [&](LaneId l) { return is_overloaded(l); });
      };
      if (!crosses_overload()) continue;
      separate_pipes(at);
      if (crosses_overload()) reroute(trees_[at], infinity);
    }
  }

  void reduce_cost() override {
    if (policy_ == RoutePolicy::keep) return;
    for (std::size_t at = 0; at < trees_.size() && has_budget_left(); ++at) {
      const bool is_proved = reroute(trees_[at], price_of(trees_[at]));
      if (is_proved) continue;
      // After a split, the first pipe is at `at`. The others are appended, so the loop visits
      // them later.
      if (separate_pipes(at)) reroute(trees_[at], price_of(trees_[at]));
    }
    if (request_.objective != Objective::cost) return;
    for (int round = 0; round < request_.effort.restarts && has_budget_left(); ++round) {
      reorder_a_few();
    }
  }

  // The order in which trees were routed decides which of them must take a detour, and another
  // order may be cheaper. So this takes a few random trees out, and routes them again in a random
  // order. It keeps the result only if that is cheaper and fits.
  void reorder_a_few() {
    constexpr std::size_t a_few = 8;
    std::ranges::shuffle(trees_, random_);
    const auto some = std::span(trees_).first(std::min(a_few, trees_.size()));
    const std::vector<Tree> before(some.begin(), some.end());
    double saving = 0;
    for (const Tree& tree : some) {
      saving += price_of(tree) * (1 - relative_tolerance);
      release(tree);
    }
    for (Tree& tree : some) {
      reserve(tree);
      reroute(tree, infinity);
      saving -= price_of(tree);
    }
    if (saving > 0 && overload().arcs.empty()) return;
    for (std::size_t at = 0; at < some.size(); ++at) {
      release(some[at]);
      some[at] = before[at];
      reserve(some[at]);
    }
  }

  // Splits a tree of several pipes into a tree for each, on the same routes. Returns whether there
  // was anything to split.
  bool separate_pipes(std::size_t at) {
    if (request_.vpn.model != Model::pipe || trees_[at].receivers.size() == 1) return false;
    const Tree whole = std::move(trees_[at]);
    for (const SiteId receiver : whole.receivers) {
      Tree pipe{whole.senders, {receiver}, whole.lanes};
      drop_unused_lanes(request_.vpn, pipe, loads_);
      if (receiver == whole.receivers.front()) {
        trees_[at] = std::move(pipe);
      } else {
        trees_.push_back(std::move(pipe));
      }
      work_ += 4 * std::ssize(whole.lanes);
    }
    return true;
  }

  // Routes a tree again in the capacity that the others leave. If `price_to_beat` is finite, the
  // tree moves only to a route that fits and is cheaper. Returns whether the route found is proved
  // to be the best.
  bool reroute(Tree& tree, double price_to_beat) {
    release(tree);
    const TreeProblem problem(request_.vpn, tree);
    Effort effort = effort_;
    if (request_.vpn.model == Model::pipe) {
      effort.exact = 0;
      effort.restarts = 0;
    }
    const Work before = solver_.work();
    const FoundTree found = policy_ == RoutePolicy::keep
                                ? FoundTree{solver_.repair(problem, tree.lanes, effort)}
                                : solver_.find(problem, effort);
    work_ += solver_.work() - before;

    const SearchTree& best = found.tree;
    const bool is_cheaper = best.fits && best.charge < price_to_beat * (1 - relative_tolerance);
    if (price_to_beat == infinity ? best.exists() : is_cheaper) {
      tree.lanes = lanes_of(request_.graph, remaining_, problem, best, tree.lanes);
    }
    reserve(tree);
    return found.is_proved;
  }

  double price_of(const Tree& tree) {
    return arc_costs_.price_of(loads_.compute(request_.vpn, tree));
  }

  void reserve(const Tree& tree) {
    remaining_.take(loads_.compute(request_.vpn, tree));
    update_residual(tree);
  }

  void release(const Tree& tree) {
    remaining_.give_back(loads_.compute(request_.vpn, tree));
    update_residual(tree);
  }

  void update_residual(const Tree& tree) {
    for (const LaneId lane : tree.lanes) {
      const Arc arc = request_.graph.arc_of(lane);
      arc_costs_.residual[arc] = residual_on(request_.graph, remaining_, arc);
    }
  }

  std::vector<Tree> trees_;
  RoutePolicy policy_;
  // The capacity that the trees leave free. It is negative where they overload a lane.
  FreeCapacity remaining_;
  TreeLoads loads_;
  TreeSolver solver_;
  Effort effort_;
  std::minstd_rand random_;
};

}  // namespace

std::vector<Tree> assign_components(const PlanRequest& request, std::vector<Tree> trees,
                                    RoutePolicy policy) {
  sort_largest_first(request.vpn, trees);
  FreeCapacity remaining = request.free;
  TreeLoads loads(request.topology);
  for (Tree& tree : trees) {
    Reservations held = loads.compute(request.vpn, tree);
    std::vector<LaneId> preferred;
    if (policy == RoutePolicy::keep) preferred = tree.lanes;
    tree.lanes.clear();
    for (auto& [lane, rate] : held) {
      lane = choose_lane(request.graph, remaining, request.graph.arc_of(lane), rate, preferred);
      tree.lanes.push_back(lane);
    }
    std::ranges::sort(tree.lanes);
    remaining.take(held);
  }
  return trees;
}

std::vector<Tree> pack_trees(const PlanRequest& request, std::vector<Tree> trees,
                             RoutePolicy policy) {
  sort_largest_first(request.vpn, trees);
  return TreePacking(request, std::move(trees), policy).run();
}

}  // namespace hydrant::planning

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

// The largest go first, as in any packing of bins.
void sort_largest_first(const Vpn& vpn, std::vector<Tree>& trees) {
  std::ranges::stable_sort(trees, std::greater(), [&](const Tree& tree) {
    return vpn.model == Model::sink_tree ? vpn.site(tree.receivers.front()).receive
                                         : vpn.site(tree.senders.front()).send;
  });
}

class Crowd final : public Negotiation {
 public:
  Crowd(const Request& request, std::vector<Tree> trees, Routes routes)
      : Negotiation(request),
        trees_(std::move(trees)),
        routes_(routes),
        left_(request.free),
        loads_(request.topology),
        search_(terrain_),
        effort_(request.effort.shared_by(trees_.size())) {
    effort_.restarts = std::min(effort_.restarts, 2);
    for (const Tree& tree : trees_) take(tree);
  }

 private:
  [[nodiscard]] Excess excess() const override {
    Excess excess;
    for (const LaneId lane : request_.topology.lane_ids()) {
      if (!is_overfull(lane)) continue;
      excess.arcs.push_back(request_.graph.arc_of(lane));
      excess.total += std::min(request_.free.on(lane), Bandwidth()) - left_.on(lane);
    }
    return excess;
  }

  [[nodiscard]] std::vector<Tree> trees() const override { return trees_; }

  [[nodiscard]] bool is_overfull(LaneId lane) const {
    return left_.on(lane) < std::min(request_.free.on(lane), Bandwidth());
  }

  void make_way(int pass) override {
    // Whoever comes first has to move, so the order changes.
    if (pass % 2 == 1) std::ranges::reverse(trees_);
    for (std::size_t at = 0; at < trees_.size() && may_go_on(); ++at) {
      const auto is_in_the_way = [&] {
        return std::ranges::any_of(trees_[at].lanes, [&](LaneId l) { return is_overfull(l); });
      };
      if (!is_in_the_way()) continue;
      separate_pipes(at);
      if (is_in_the_way()) reroute(trees_[at], infinity);
    }
  }

  void economise() override {
    if (routes_ == Routes::keep) return;
    for (std::size_t at = 0; at < trees_.size() && may_go_on(); ++at) {
      if (reroute(trees_[at], price_of(trees_[at])) || !separate_pipes(at)) continue;
      reroute(trees_[at], price_of(trees_[at]));
    }
    if (request_.objective != Objective::cost) return;
    for (int round = 0; round < request_.effort.restarts && may_go_on(); ++round) reorder_a_few();
  }

  // The tree that had to give way may have been the one that loses most by it. So a few trees are
  // taken out, and choose again in another order.
  void reorder_a_few() {
    constexpr std::size_t a_few = 8;
    std::ranges::shuffle(trees_, random_);
    const auto some = std::span(trees_).first(std::min(a_few, trees_.size()));
    const std::vector<Tree> before(some.begin(), some.end());
    double saving = 0;
    for (const Tree& tree : some) {
      saving += price_of(tree) * (1 - rounding);
      give_back(tree);
    }
    for (Tree& tree : some) {
      take(tree);
      reroute(tree, infinity);
      saving -= price_of(tree);
    }
    if (saving > 0 && excess().arcs.empty()) return;
    for (std::size_t at = 0; at < some.size(); ++at) {
      give_back(some[at]);
      take(some[at] = before[at]);
    }
  }

  // Gives each pipe of a tree a tree of its own, on the route that it had.
  bool separate_pipes(std::size_t at) {
    if (request_.vpn.model != Model::pipe || trees_[at].receivers.size() == 1) return false;
    const Tree whole = std::move(trees_[at]);
    for (const SiteId receiver : whole.receivers) {
      Tree pipe{whole.senders, {receiver}, whole.lanes};
      trim(request_.vpn, pipe, loads_);
      (receiver == whole.receivers.front() ? trees_[at] : trees_.emplace_back()) = std::move(pipe);
      steps_ += 4 * std::ssize(whole.lanes);
    }
    return true;
  }

  // Takes the best route in the room that the others leave; with a price to beat, only if it fits
  // and is cheaper. Returns whether there is provably none better.
  bool reroute(Tree& tree, double price_to_beat) {
    give_back(tree);
    const TreeProblem problem(request_.vpn, tree);
    Effort effort = effort_;
    if (request_.vpn.model == Model::pipe) effort.exact = effort.restarts = 0;
    const Steps before = search_.steps();
    const FoundTree found = routes_ == Routes::keep
                                ? FoundTree{search_.mend(problem, tree.lanes, effort)}
                                : search_.find(problem, effort);
    steps_ += search_.steps() - before;

    const Skeleton& best = found.skeleton;
    if (price_to_beat == infinity ? best.exists()
                                  : best.fits && best.charge < price_to_beat * (1 - rounding)) {
      tree.lanes = lanes_of(request_.graph, left_, problem, best, tree.lanes);
    }
    take(tree);
    return found.is_proved;
  }

  double price_of(const Tree& tree) { return terrain_.price_of(loads_.weigh(request_.vpn, tree)); }

  void take(const Tree& tree) {
    left_.take(loads_.weigh(request_.vpn, tree));
    measure_room(tree);
  }

  void give_back(const Tree& tree) {
    left_.give_back(loads_.weigh(request_.vpn, tree));
    measure_room(tree);
  }

  void measure_room(const Tree& tree) {
    for (const LaneId lane : tree.lanes) {
      const Arc arc = request_.graph.arc_of(lane);
      terrain_.room[arc] = room_on(request_.graph, left_, arc);
    }
  }

  std::vector<Tree> trees_;
  Routes routes_;
  FreeCapacity left_;
  TreeLoads loads_;
  TreeSearch search_;
  Effort effort_;
  std::minstd_rand random_;
};

}  // namespace

std::vector<Tree> seat_together(const Request& request, std::vector<Tree> trees, Routes routes) {
  sort_largest_first(request.vpn, trees);
  FreeCapacity left = request.free;
  TreeLoads loads(request.topology);
  for (Tree& tree : trees) {
    Reservations seats = loads.weigh(request.vpn, tree);
    std::vector<LaneId> familiar = std::exchange(tree.lanes, {});
    if (routes == Routes::choose) familiar.clear();
    for (auto& [lane, rate] : seats) {
      lane = choose_lane(request.graph, left, request.graph.arc_of(lane), rate, familiar);
      tree.lanes.push_back(lane);
    }
    std::ranges::sort(tree.lanes);
    left.take(seats);
  }
  return trees;
}

std::vector<Tree> fit_together(const Request& request, std::vector<Tree> trees, Routes routes) {
  sort_largest_first(request.vpn, trees);
  return Crowd(request, std::move(trees), routes).settle();
}

}  // namespace hydrant::planning

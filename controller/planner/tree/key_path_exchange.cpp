#include "controller/planner/tree/key_path_exchange.hpp"

#include <algorithm>

#include "controller/planner/graph/path_search.hpp"

namespace hydrant::planning {
namespace {

bool is_key(const Twig& twig) {
  return twig.terminal != none || twig.children > 1;
}

}  // namespace

Exchange::Exchange(const Terrain& terrain)
    : terrain_(terrain),
      builder_(terrain),
      search_(std::make_unique<PathSearch>(*terrain.graph)),
      arrival_(terrain.graph->vertex_count()) {}

Exchange::~Exchange() = default;

Steps Exchange::improve(const TreeProblem& problem, Skeleton& skeleton, Steps budget,
                        const std::vector<bool>& pinned) {
  problem_ = &problem;
  skeleton_ = &skeleton;
  pinned_ = &pinned;
  for (const Twig& twig : skeleton.twigs) arrival_[twig.vertex] = twig.arc;
  builder_.build(problem, arrival_, skeleton);

  const auto steps = [&, before = tree_steps_ + search_->steps()] {
    return tree_steps_ + search_->steps() - before;
  };
  std::size_t at = 0;
  for (std::size_t idle = 0; idle < skeleton.twigs.size() && steps() < budget; ++idle) {
    at = (at == 0 || at >= skeleton.twigs.size() ? skeleton.twigs.size() : at) - 1;
    const auto bottom = static_cast<std::uint32_t>(at);
    if (bottom == 0 || is_pinned(bottom)) continue;
    const bool ends_pinned_part = !pinned.empty() && bottom + 1 < skeleton.twigs.size() &&
                                  skeleton.twigs[bottom + 1].parent == bottom &&
                                  is_pinned(bottom + 1);
    if (!is_key(skeleton.twigs[bottom]) && !ends_pinned_part) continue;
    if (exchange_path_above(bottom)) idle = 0;
  }
  return steps();
}

bool Exchange::is_pinned(std::uint32_t position) const {
  return !pinned_->empty() && (*pinned_)[skeleton_->twigs[position].arc / 2];
}

bool Exchange::exchange_path_above(std::uint32_t bottom) {
  const std::vector<Twig>& twigs = skeleton_->twigs;
  tree_steps_ += std::ssize(twigs);
  const double old_charge = remove_path_above(bottom);
  const PathSearch::Limits limits{.cost = old_charge - rounding * skeleton_->charge,
                                  .delay = terrain_.max_delay_ms,
                                  .least_end_cost = price_joints(bottom)};
  if (terrain_.limits_delay()) measure_delays(bottom);

  for (std::uint32_t at = bottom; at < twigs.size(); ++at) {
    if (joints_[at].side != Side::lower) continue;
    if (joints_[at].shift + limits.least_end_cost >= limits.cost) continue;
    search_->start_at(twigs[at].vertex, toll_at(at));
  }
  const Flow flow = problem_->flow_of(twigs[bottom].below);
  const auto take = [&](Hop hop) -> Toll {
    const std::uint32_t position = builder_.position_of(hop.to);
    if (position != none &&
        (joints_[position].side == Side::lower || joints_[position].shift == infinity)) {
      return {};
    }
    return {terrain_.charge(reverse(hop.arc), flow), delay_of(hop.arc)};
  };
  const auto end_at = [&](Vertex vertex) {
    return side_of(vertex) == Side::upper ? toll_at(builder_.position_of(vertex)) : Toll();
  };
  if (!search_->run(limits, take, end_at)) return false;
  splice(bottom);
  return true;
}

// Returns what the path was charged.
double Exchange::remove_path_above(std::uint32_t bottom) {
  const std::vector<Twig>& twigs = skeleton_->twigs;
  joints_.assign(twigs.size(), {});
  joints_[bottom].side = Side::lower;
  double charge = twigs[bottom].charge;
  std::uint32_t top = twigs[bottom].parent;
  for (; !is_key(twigs[top]) && !is_pinned(top); top = twigs[top].parent) {
    joints_[top].side = Side::removed;
    charge += twigs[top].charge;
  }

  // To join higher up takes the lower part's hoses off the links on the way.
  joints_[top].is_above_cut = true;
  for (std::uint32_t at = top; at != 0; at = twigs[at].parent) {
    const Twig& twig = twigs[at];
    const Flow flow = problem_->flow_of(twig.below - twigs[bottom].below);
    joints_[twig.parent] = {
        .is_above_cut = true,
        .shift = joints_[at].shift + terrain_.charge(twig.arc, flow) - twig.charge};
  }
  return charge;
}

// To join lower down puts the other part's hoses on the links on the way. Returns the least shift
// in the upper part.
double Exchange::price_joints(std::uint32_t bottom) {
  const std::vector<Twig>& twigs = skeleton_->twigs;
  const Hoses lower = twigs[bottom].below;
  const Hoses upper = problem_->total() - lower;
  double least = 0;
  for (std::uint32_t at = 0; at < twigs.size(); ++at) {
    const Twig& twig = twigs[at];
    Joint& joint = joints_[at];
    if (!joint.is_above_cut && joint.side == Side::upper) {
      joint.side = joints_[twig.parent].side;
      const Flow flow = problem_->flow_of(twig.below + (joint.side == Side::lower ? upper : lower));
      joint.shift = joints_[twig.parent].shift + terrain_.charge(twig.arc, flow) - twig.charge;
    }
    if (joint.side == Side::upper) least = std::min(least, joint.shift);
  }
  return least;
}

void Exchange::Farthest::include(double delay) {
  second = std::max(second, std::min(first, delay));
  first = std::max(first, delay);
}

// Counts the terminals that talk with the other part.
void Exchange::measure_delays(std::uint32_t bottom) {
  const std::vector<Twig>& twigs = skeleton_->twigs;
  const auto is_joined_to_parent = [&](std::size_t at) {
    return joints_[at].side == joints_[twigs[at].parent].side;
  };
  farthest_.assign(twigs.size(), {});
  for (std::size_t at = twigs.size(); at-- > 0;) {
    const Twig& twig = twigs[at];
    if (twig.terminal != none) {
      const Hoses& own = problem_->terminals()[twig.terminal].hoses;
      const Hoses& lower = twigs[bottom].below;
      const Hoses other = joints_[at].side == Side::lower ? problem_->total() - lower : lower;
      if (!(held_between(own, other) + held_between(other, own)).is_zero())
        farthest_[at].include(0);
    }
    if (at > 0 && is_joined_to_parent(at)) {
      farthest_[twig.parent].include(farthest_[at].first + delay_of(twig.arc));
    }
  }
  for (std::size_t at = 1; at < twigs.size(); ++at) {
    if (!is_joined_to_parent(at)) continue;
    const Farthest& parent = farthest_[twigs[at].parent];
    const double delay = delay_of(twigs[at].arc);
    const bool leads_back_here = parent.first == farthest_[at].first + delay;
    farthest_[at].include((leads_back_here ? parent.second : parent.first) + delay);
  }
}

// The slower direction stands for both, which errs on the safe side.
double Exchange::delay_of(Arc arc) const {
  if (!terrain_.limits_delay()) return 0;
  return std::max(terrain_.graph->delay(arc), terrain_.graph->delay(reverse(arc)));
}

Toll Exchange::toll_at(std::uint32_t position) const {
  return {joints_[position].shift, terrain_.limits_delay() ? farthest_[position].first : 0};
}

Exchange::Side Exchange::side_of(Vertex vertex) const {
  const std::uint32_t position = builder_.position_of(vertex);
  return position == none ? Side::removed : joints_[position].side;
}

void Exchange::splice(std::uint32_t bottom) {
  const Graph& graph = *terrain_.graph;
  const std::vector<Arc>& path = search_->path();
  hang_from(graph, arrival_, graph.tail(path.back()), skeleton_->twigs[bottom].vertex);
  for (const Arc arc : path) arrival_[graph.tail(arc)] = reverse(arc);
  builder_.build(*problem_, arrival_, *skeleton_);
  tree_steps_ += std::ssize(skeleton_->twigs);
}

}  // namespace hydrant::planning

// A tree as the searches work on it: hung from the problem's root, and priced link by link.
#pragma once

#include <span>
#include <vector>

#include "controller/planner/tree/tree_problem.hpp"

namespace hydrant::planning {

// A vertex of the tree, and the link to its parent.
struct Twig {
  Vertex vertex = none;
  std::uint32_t parent = 0;  // a position
  Arc arc = none;            // from the parent
  std::uint32_t terminal = none;
  std::uint32_t children = 0;
  Hoses below;
  double charge = 0;
};

struct Skeleton {
  std::vector<Twig> twigs;  // each parent before its children; empty if there is no tree
  double charge = infinity;
  bool fits = false;

  [[nodiscard]] bool exists() const { return !twigs.empty(); }
};

// Turns the arcs on the way from `vertex` up to `top` round, so that `top` hangs from `vertex`.
void hang_from(const Digraph& graph, std::span<Arc> arrival, Vertex vertex, Vertex top);

class SkeletonBuilder {
 public:
  explicit SkeletonBuilder(const Terrain& terrain)
      : terrain_(terrain), position_(terrain.graph->vertex_count(), none) {}

  // Follows `arrival` from each terminal back to the root, and so leaves out every dead end.
  void build(const TreeProblem& problem, std::span<const Arc> arrival, Skeleton& skeleton);

  // In the skeleton that was built last, or `none`.
  [[nodiscard]] std::uint32_t position_of(Vertex vertex) const { return position_[vertex]; }

 private:
  void add_path_to(Vertex vertex, std::span<const Arc> arrival, Skeleton& skeleton);

  const Terrain& terrain_;
  std::vector<std::uint32_t> position_;
  std::vector<Vertex> placed_;
};

// Whether every talking pair is within the terrain's delay.
bool is_fast_enough(const Terrain& terrain, const TreeProblem& problem, const Skeleton& skeleton);

// Calls `visit(arc, load)` for each direction of the tree that carries anything.
template <typename Visitor>
void for_each_load(const TreeProblem& problem, const Skeleton& skeleton, Visitor&& visit) {
  for (std::size_t at = 1; at < skeleton.twigs.size(); ++at) {
    const Twig& twig = skeleton.twigs[at];
    const Hoses above = problem.total() - twig.below;
    if (const Bandwidth in = held_between(above, twig.below); !in.is_zero()) visit(twig.arc, in);
    if (const Bandwidth out = held_between(twig.below, above); !out.is_zero()) {
      visit(reverse(twig.arc), out);
    }
  }
}

}  // namespace hydrant::planning

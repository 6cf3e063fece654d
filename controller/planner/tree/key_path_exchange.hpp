// Local search by key-path exchange. A key path runs between two terminals or forks of a tree;
// taking it out leaves two parts, which are then joined again in the cheapest way.
#pragma once

#include <memory>
#include <vector>

#include "controller/planner/graph/path_metrics.hpp"
#include "controller/planner/graph/shortest_paths.hpp"
#include "controller/planner/tree/search_tree.hpp"

namespace hydrant::planning {

class PathSearch;

class Exchange {
 public:
  explicit Exchange(const Terrain& terrain);
  ~Exchange();

  // Improves a tree until no exchange helps or `budget` is spent, and returns the steps taken. A
  // tree that is fast enough stays so. Links that are `pinned` (by LinkId, if not empty) stay.
  Steps improve(const TreeProblem& problem, Skeleton& skeleton, Steps budget,
                const std::vector<bool>& pinned = {});

 private:
  enum class Side : std::uint8_t { upper, removed, lower };

  // What joining the other part at a twig would mean.
  struct Joint {
    Side side = Side::upper;
    bool is_above_cut = false;
    double shift = 0;  // the change in what its own part is charged
  };

  // The longest delays from a twig to the terminals of its part, by two different ways.
  struct Farthest {
    double first = -infinity;
    double second = -infinity;
    void include(double delay);
  };

  bool exchange_path_above(std::uint32_t bottom);
  [[nodiscard]] bool is_pinned(std::uint32_t position) const;
  double remove_path_above(std::uint32_t bottom);
  double price_joints(std::uint32_t bottom);
  void measure_delays(std::uint32_t bottom);
  [[nodiscard]] double delay_of(Arc arc) const;
  [[nodiscard]] Toll toll_at(std::uint32_t position) const;
  [[nodiscard]] Side side_of(Vertex vertex) const;
  void splice(std::uint32_t bottom);

  const Terrain& terrain_;
  SkeletonBuilder builder_;
  std::unique_ptr<PathSearch> search_;  // a pointer keeps Boost's Dijkstra out of this header
  std::vector<Arc> arrival_;            // by vertex
  std::vector<Joint> joints_;
  std::vector<Farthest> farthest_;
  Steps tree_steps_ = 0;

  const TreeProblem* problem_ = nullptr;
  Skeleton* skeleton_ = nullptr;
  const std::vector<bool>* pinned_ = nullptr;
};

}  // namespace hydrant::planning

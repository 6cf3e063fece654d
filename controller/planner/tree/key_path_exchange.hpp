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

class KeyPathExchange {
 public:
  explicit KeyPathExchange(const ArcCosts& arc_costs);
  ~KeyPathExchange();

  // Improves a tree until no exchange helps or `budget` is spent, and returns the steps taken. A
  // tree that is fast enough stays so. Links that are `pinned` (by LinkId, if not empty) stay.
  Work improve(const TreeProblem& problem, SearchTree& tree, Work budget,
               const std::vector<bool>& pinned = {});

 private:
  enum class Side : std::uint8_t { upper, removed, lower };

  // What joining the other part at a twig would mean.
  struct Attachment {
    Side side = Side::upper;
    bool is_above_cut = false;
    double charge_delta = 0;  // the change in what its own part is charged
  };

  // The longest delays from a twig to the terminals of its part, by two different ways.
  struct TwoLongestDelays {
    double first = -infinity;
    double second = -infinity;
    void include(double delay);
  };

  bool exchange_path_above(std::uint32_t bottom);
  [[nodiscard]] bool is_pinned(std::uint32_t position) const;
  double remove_path_above(std::uint32_t bottom);
  double price_attachments(std::uint32_t bottom);
  void measure_delays(std::uint32_t bottom);
  [[nodiscard]] double delay_of(Arc arc) const;
  [[nodiscard]] PathMetrics metrics_at(std::uint32_t position) const;
  [[nodiscard]] Side side_of(Vertex vertex) const;
  void splice(std::uint32_t bottom);

  const ArcCosts& arc_costs_;
  SearchTreeBuilder builder_;
  std::unique_ptr<PathSearch> search_;  // a pointer keeps Boost's Dijkstra out of this header
  std::vector<Arc> arrival_;            // by vertex
  std::vector<Attachment> attachments_;
  std::vector<TwoLongestDelays> delays_;
  Work tree_work_ = 0;

  const TreeProblem* problem_ = nullptr;
  SearchTree* tree_ = nullptr;
  const std::vector<bool>* pinned_ = nullptr;
};

}  // namespace hydrant::planning

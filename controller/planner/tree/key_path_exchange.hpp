// Improves a tree by local search.
#pragma once

#include <memory>
#include <vector>

#include "controller/planner/graph/path_metrics.hpp"
#include "controller/planner/graph/shortest_paths.hpp"
#include "controller/planner/tree/search_tree.hpp"

namespace hydrant::planning {

class PathSearch;

// Local search by key-path exchange. The *key nodes* of a tree are its terminals and its forks, and
// a *key path* joins two of them with no other in between. Removing a key path leaves an *upper*
// part, which has the root, and a *lower* part. An exchange joins the two again by the cheapest
// path from any node of one to any node of the other.
//
// In a plain Steiner tree, only the new path would count. Here the traffic between the parts also
// loads the links inside each part, up to the node where the path attaches. So each node gets a
// `charge_delta` for the change in those links' charges. The path search pays it to start or to end
// at that node.
class KeyPathExchange {
 public:
  explicit KeyPathExchange(const ArcCosts& arc_costs);
  ~KeyPathExchange();

  // Improves a tree until no exchange helps or `budget` is spent, and returns the work done. A tree
  // that meets the bound on delay still meets it afterwards. `pinned` is indexed by LinkId and
  // marks the links that must stay in the tree. It may be empty.
  Work improve(const TreeProblem& problem, SearchTree& tree, Work budget,
               const std::vector<bool>& pinned = {});

 private:
  enum class Side : std::uint8_t { upper, removed, lower };

  // The effect of attaching the new path at one node of the tree.
  struct Attachment {
    Side side = Side::upper;
    bool is_above_cut = false;  // whether the node is an ancestor of the removed path
    double charge_delta = 0;    // the change in the charge of the node's part of the tree
  };

  // `first` is the longest delay from a node to a terminal in the same part of the tree. `second`
  // is the longest such delay among the routes that do not start on the same link as that one.
  struct TwoLongestDelays {
    double first = -infinity;
    double second = -infinity;
    void include(double delay);
  };

  // `bottom` is the position of the node at the lower end of a key path.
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
  // This is a pointer so that this header need not include Boost's Dijkstra.
  std::unique_ptr<PathSearch> search_;
  // For each vertex of the tree, the arc from its parent.
  std::vector<Arc> arrival_;
  // These two are indexed by a node's position in the tree.
  std::vector<Attachment> attachments_;
  std::vector<TwoLongestDelays> delays_;
  // The work done outside the path search.
  Work tree_work_ = 0;

  // The arguments of the current call of `improve`.
  const TreeProblem* problem_ = nullptr;
  SearchTree* tree_ = nullptr;
  const std::vector<bool>* pinned_ = nullptr;
};

}  // namespace hydrant::planning

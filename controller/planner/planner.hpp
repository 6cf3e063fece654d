// Finds routes for hose VPNs. Every answer is a pure function of the topology, the request and the
// free capacity: searches are bounded by work done, never by the clock.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include <tl/expected.hpp>

#include "controller/model/capacity.hpp"
#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"
#include "controller/planner/graph/objective.hpp"

namespace hydrant {

namespace planning {
class NetworkGraph;
}

using Outcome = tl::expected<Plan, Refusal>;

struct ModelCost {
  Model model;
  double cost = 0;
  bool fits = true;  // if not, `cost` is what it would be on links of unlimited capacity
};

// Each model's cost for one VPN. A model that has no routes at any capacity is left out.
using Comparison = std::vector<ModelCost>;

struct ReplanOptions {
  Objective objective = Objective::balance;
  // Moves the VPN for any saving, and not only for a large one.
  bool reoptimize = false;
  // Where old and new cannot fit together, goes through a layout with fewer sites, or with none.
  bool may_break = false;
};

struct Restoration {
  // As `replan` gives them. The last has only the sites that are served, which may be none.
  std::vector<Layout> steps;
  std::vector<CutOff> cut_off;
};

// Enough for a full mesh of the largest pipes on every link that is open.
FreeCapacity without_limits(const Topology& topology, FreeCapacity free);

// The topology must outlive the planner. Any number of threads may use one planner at once.
class Planner {
 public:
  explicit Planner(const Topology& topology);

  [[nodiscard]] Outcome plan(const Vpn& vpn, const FreeCapacity& free,
                             Objective objective = Objective::balance) const;

  [[nodiscard]] Comparison compare(const Vpn& vpn, const FreeCapacity& free,
                                   Objective objective = Objective::balance) const;

  // The layouts that lead from `current` to `wanted`: at least one, and the last is the wanted one,
  // which equals `current` if nothing has to change. Each fits together with the one before it.
  //
  // In `free`, this VPN's own booking is given back, and lanes that are down or drained are closed.
  // What `current` holds on such a lane is tolerated on the way, and the last layout leaves it.
  [[nodiscard]] tl::expected<std::vector<Layout>, Refusal> replan(const Layout& current,
                                                                  const Vpn& wanted,
                                                                  const FreeCapacity& free,
                                                                  ReplanOptions options = {}) const;

  // Like `replan` with `may_break`, but never refuses: it serves as many sites of `wanted` as it
  // can, and names the others. It also heals a `current` that lacks sites. No step uses a
  // closed lane.
  [[nodiscard]] Restoration restore(const Layout& current, const Vpn& wanted,
                                    const FreeCapacity& free,
                                    Objective objective = Objective::balance) const;

 private:
  std::shared_ptr<const planning::NetworkGraph> graph_;
};

}  // namespace hydrant

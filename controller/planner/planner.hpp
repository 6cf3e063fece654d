// The planner finds routes for hose VPNs. Each answer is a pure function of the topology, the
// VPN and the free capacity: each search stops after a fixed amount of work, however long that
// work takes.
//
// This is the only header that other folders include. Each sub-folder builds on those listed
// before it:
//
//   graph/    the network as a Boost graph, the prices of its arcs, and the searches on it
//   tree/     the cheapest tree for one sharing group
//   vpn/      the trees of a whole VPN, fitted into the network together
//   refusal/  why a VPN has no plan
//   change/   the steps from a live VPN's routes to new ones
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

// A plan, or the reason why there is none.
using Outcome = tl::expected<Plan, Refusal>;

// What a VPN costs in one model.
struct ModelCost {
  Model model;
  double cost = 0;
  bool fits = true;  // if not, `cost` is what it would be on links of unlimited capacity
};

// Each model's cost for one VPN. A model that has no routes at any capacity is left out.
using Comparison = std::vector<ModelCost>;

struct ReplanOptions {
  Objective objective = Objective::balance;
  // If set, the VPN moves to new routes for any saving. Otherwise it moves only for a large one.
  bool reoptimize = false;
  // If the old and the new routes do not fit together, this allows a step between them that serves
  // fewer sites, or no site at all.
  bool may_break = false;
};

// The result of `Planner::restore`.
struct Restoration {
  // The layouts to signal in turn, as described at `Planner::replan`. The last one has only the
  // sites that are served, which may be none.
  std::vector<Layout> steps;
  std::vector<CutOff> cut_off;
};

// Returns `free` with so much added to every open link that any VPN fits.
FreeCapacity without_limits(const Topology& topology, FreeCapacity free);

// Plans VPNs on one topology, which must outlive it. It keeps no state between calls, so any number
// of threads may use it at once.
class Planner {
 public:
  explicit Planner(const Topology& topology);

  // Plans a new VPN within the free capacity.
  [[nodiscard]] Outcome plan(const Vpn& vpn, const FreeCapacity& free,
                             Objective objective = Objective::balance) const;

  // Plans the VPN in each of the four models, and gives their costs.
  [[nodiscard]] Comparison compare(const Vpn& vpn, const FreeCapacity& free,
                                   Objective objective = Objective::balance) const;

  // Returns the layouts that lead from `current` to `wanted`. Each fits into the network together
  // with the one before it. There is at least one layout, and the last carries `wanted`. If nothing
  // has to change, the only layout equals `current`.
  //
  // The caller must have given this VPN's own booking back to `free`, and closed the lanes that are
  // down or drained. Intermediate layouts may keep what `current` holds on a closed lane, but the
  // last layout uses only open lanes.
  [[nodiscard]] tl::expected<std::vector<Layout>, Refusal> replan(const Layout& current,
                                                                  const Vpn& wanted,
                                                                  const FreeCapacity& free,
                                                                  ReplanOptions options = {}) const;

  // Works like `replan` with `may_break`, but never refuses. It serves as many sites of `wanted` as
  // it can, and names the others. It also brings back sites that `current` lacks. No step uses a
  // closed lane.
  [[nodiscard]] Restoration restore(const Layout& current, const Vpn& wanted,
                                    const FreeCapacity& free,
                                    Objective objective = Objective::balance) const;

 private:
  std::shared_ptr<const planning::NetworkGraph> graph_;
};

}  // namespace hydrant

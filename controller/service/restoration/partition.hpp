// Decides which sites are cut off when failures have partitioned the backbone. The sites in one
// partition are served, and the others are cut off. Cut-off sites that can reach each other keep
// talking, as islands.
#pragma once

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {

// Returns whether the router has links, and all of them are down.
bool is_isolated(const Network& network, NodeId node);

// Returns a plan that serves as many sites of `wanted` as possible; it never refuses. `silent`
// lists the PEs that do not answer, sorted by ID. A partition with a silent PE is served only if
// every partition has one, and never if that PE has lost all of its links. The caller must set the
// plan's order.
ChangePlan plan_for_reachable_sites(const Transaction& transaction, const StageLayout& from,
                                    const Vpn& wanted, const FreeCapacity& free,
                                    std::span<const NodeId> silent);

}  // namespace hydrant

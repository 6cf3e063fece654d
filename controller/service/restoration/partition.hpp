// Plans for a VPN on a backbone that failures may have split. The sites in one part are served, and
// the others are cut off; but those of them that can reach each other go on talking, as islands.
#pragma once

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {

// Whether a router has links, and all of them are down.
bool is_isolated(const Network& network, NodeId node);

// Serves as many sites of `wanted` as it can, and never refuses. A part with a PE that is
// among `silent`, which is in order of id, is served only for lack of another; and not at all if
// that PE is isolated. The course has no order yet.
ChangePlan plan_for_reachable_sites(const Transaction& transaction, const StageLayout& from,
                                    const Vpn& wanted, const FreeCapacity& free,
                                    std::span<const NodeId> silent);

}  // namespace hydrant

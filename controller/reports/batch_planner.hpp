// Plans a list of VPNs on an empty backbone, as `hydrant plan` does.
#pragma once

#include <optional>

#include "controller/planner/planner.hpp"

namespace hydrant {

// What the planner answered for one VPN.
struct PlanResult {
  const Vpn& vpn;
  Outcome outcome;
  std::optional<Comparison> comparison;
};

// Admits VPNs one at a time, each against the capacity that those before it have left. It keeps
// no plans, so the list may be of any length. The topology must outlive it.
class BatchPlanner {
 public:
  // With `compares_models`, each result also has the VPN's cost in every model.
  BatchPlanner(const Topology& topology, Objective objective, bool compares_models);

  // Plans the VPN, and takes its bandwidth if it fits. The result refers to `vpn`.
  PlanResult admit(const Vpn& vpn);

  [[nodiscard]] std::size_t admitted() const { return admitted_; }

 private:
  Planner planner_;
  FreeCapacity free_;
  Objective objective_;
  bool compares_models_;
  std::size_t admitted_ = 0;
};

}  // namespace hydrant

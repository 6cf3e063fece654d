#include "controller/reports/batch_planner.hpp"

namespace hydrant {

BatchPlanner::BatchPlanner(const Topology& topology, Objective objective, bool compares_models)
    : planner_(topology),
      free_(topology),
      objective_(objective),
      compares_models_(compares_models) {}

PlanResult BatchPlanner::admit(const Vpn& vpn) {
  PlanResult result{vpn, planner_.plan(vpn, free_, objective_)};
  if (compares_models_) result.comparison = planner_.compare(vpn, free_, objective_);
  if (result.outcome) {
    free_.take(result.outcome->reservations);
    ++admitted_;
  }
  return result;
}

}  // namespace hydrant

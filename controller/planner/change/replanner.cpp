#include "controller/planner/change/replanner.hpp"

#include "controller/planner/refusal/refusal.hpp"

namespace hydrant::planning {
namespace {

// A move takes signalling and may reorder packets. So unless the caller asks to re-optimise, a VPN
// moves only if that saves this share of its cost.
constexpr double worthwhile_saving = 0.2;

}  // namespace

std::optional<std::vector<Layout>> Replanner::steps(std::optional<Plan> fallback) {
  find_targets();
  for (const Layout& target : targets_) {
    if (auto found = transition_.hitless_steps_to(target)) return found;
  }
  if (!from_scratch_) {
    from_scratch_ = plan_from_scratch(request_);
    if (from_scratch_->fits) {
      targets_.push_back({request_.vpn, *from_scratch_->plan});
      if (auto found = transition_.hitless_steps_to(targets_.back())) return found;
    }
  }
  if (fallback) {
    targets_.push_back({request_.vpn, std::move(*fallback)});
    if (auto found = transition_.hitless_steps_to(targets_.back())) return found;
  }
  if (targets_.empty()) return std::nullopt;
  if (auto found = plan_beside_old_routes()) return found;
  if (options_.may_break) return transition_.disruptive_steps_to(targets_.front());
  return std::nullopt;
}

void Replanner::find_targets() {
  const bool is_same_vpn = request_.vpn == current_.vpn;
  if (Attempt kept = plan_incrementally(request_, current_); kept.fits) {
    const bool is_unchanged = is_same_vpn && kept.plan->trees == current_.plan.trees;
    targets_.push_back(is_unchanged ? current_ : Layout{request_.vpn, std::move(*kept.plan)});
    // The VPN itself is unchanged, so the routes that still work stay as they are.
    if (is_same_vpn && !options_.reoptimize) return;
  } else if (is_same_vpn && current_.plan.trees.empty()) {
    targets_.push_back(current_);
    return;
  }
  from_scratch_ = plan_from_scratch(request_);
  if (!from_scratch_->fits) return;
  const bool goes_first =
      targets_.empty() || is_worth_moving(targets_[0].plan, *from_scratch_->plan);
  targets_.insert(goes_first ? targets_.begin() : targets_.end(),
                  {request_.vpn, *from_scratch_->plan});
}

bool Replanner::is_worth_moving(const Plan& from, const Plan& to) const {
  if (!options_.reoptimize) return to.cost < from.cost * (1 - worthwhile_saving);
  const ArcCosts& arc_costs = request_.arc_costs;
  return arc_costs.price_of(to.reservations) <
         arc_costs.price_of(from.reservations) * (1 - relative_tolerance);
}

// Plans within the capacity that the old routes leave, so that old and new fit together even if
// they share nothing.
std::optional<std::vector<Layout>> Replanner::plan_beside_old_routes() const {
  FreeCapacity beside = request_.free;
  beside.take(transition_.shrunk_toward(request_.vpn).plan.reservations);
  Attempt attempt = plan_from_scratch({request_.graph, request_.vpn, beside, request_.objective});
  if (!attempt.fits) return std::nullopt;
  attempt.plan->optimal = false;
  return transition_.hitless_steps_to({request_.vpn, std::move(*attempt.plan)});
}

Refusal Replanner::refusal() const {
  if (targets_.empty()) return explain_failure(request_, *from_scratch_);
  const std::vector<Shortage> shortages =
      transition_.shortages_between(transition_.shrunk_toward(request_.vpn), targets_.front());
  return {.reason = "the new routes fit, but not beside the old ones while both are up: " +
                    describe(request_.topology, request_.vpn, shortages.front()),
          .bottlenecks = bottlenecks_of(request_.topology, shortages),
          .obstacle = Obstacle::transition};
}

}  // namespace hydrant::planning

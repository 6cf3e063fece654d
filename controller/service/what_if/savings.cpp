#include "controller/service/what_if/savings.hpp"

namespace hydrant {
namespace {

// Returns the capacity on which pipes are planned. It is unlimited, so that pipes take the cheapest
// paths and the saving is never overstated.
FreeCapacity unlimited_capacity(const Topology& topology) {
  FreeCapacity free(topology);
  for (const LaneId lane : topology.lane_ids()) {
    if (topology.lane(lane).capacity.is_zero()) free.close(lane);
  }
  return without_limits(topology, std::move(free));
}

Footprint footprint_as_pipes(const Planner& planner, const Layout& layout,
                             const FreeCapacity& free) {
  if (layout.vpn.model == Model::pipe || layout.plan.reservations.empty()) {
    return Footprint::of(layout.plan);
  }
  Vpn pipes = layout.vpn;
  pipes.model = Model::pipe;
  return Footprint::of(planner.plan(pipes, free, Objective::cost).value_or(layout.plan));
}

}  // namespace

Footprint Footprint::of(const Plan& plan) {
  Footprint footprint{.cost = plan.cost};
  for (const Reservation& each : plan.reservations) footprint.mbps += each.rate.mbps();
  return footprint;
}

Footprint& Footprint::operator+=(Footprint other) {
  mbps += other.mbps;
  cost += other.cost;
  return *this;
}

Savings::Totals Savings::add_up(const Network& network, std::span<const RecordPtr> records,
                                std::chrono::milliseconds time) {
  const auto deadline = std::chrono::steady_clock::now() + time;
  const FreeCapacity free = unlimited_capacity(network.topology());
  const std::lock_guard lock(mutex_);
  std::erase_if(cache_, [](const auto& entry) { return entry.second.stage.expired(); });

  Totals totals;
  bool has_time = true;  // every call plans at least one VPN, and so makes progress
  for (const RecordPtr& record : records) {
    const StagePtr& stage = record->steps.empty() ? record->confirmed : record->steps.back();
    CacheEntry& known = cache_[record->id];
    if (known.stage.lock() != stage) {
      if (!has_time) {
        ++totals.pending;
        continue;
      }
      known = {stage, footprint_as_pipes(network.planner(), stage->layout, free)};
      for (const Layout& island : stage->islands) {
        known.as_pipes += footprint_as_pipes(network.planner(), island, free);
      }
      has_time = std::chrono::steady_clock::now() < deadline;
    }
    totals.held += Footprint::of(stage->layout.plan);
    for (const Layout& island : stage->islands) totals.held += Footprint::of(island.plan);
    totals.as_pipes += known.as_pipes;
  }
  return totals;
}

}  // namespace hydrant

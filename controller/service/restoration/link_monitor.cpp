#include "controller/service/restoration/link_monitor.hpp"

namespace hydrant {
namespace {

// If a failure has not been stored after this long, the database is assumed to be slow or down.
constexpr std::chrono::seconds storing_time{1};

void announce(Transaction& transaction, LaneId lane, const char* kind, const std::string& what) {
  const Topology& topology = transaction.network().topology();
  const auto& [arc, component, capacity] = topology.lane(lane);
  const std::string& link = topology.link(arc).name;
  const std::string part = component ? fmt::format("component {} of ", component->value()) : "";
  transaction.add_event(
      {.kind = kind, .message = fmt::format("{}link {} {}", part, link, what), .link = link});
}

}  // namespace

// Agents do not report to a standby. A controller that becomes a standby forgets the failures that
// it has noted, because it would never learn that they are over.
LinkMonitor::LinkMonitor(StateManager& state_manager) : state_manager_(state_manager) {
  state_manager.listen([this](const CommittedState& committed, const ChangeSet& /*changes*/) {
    if (committed.leadership.term || committed.outage) return;
    const std::lock_guard lock(seen_mutex_);
    seen_down_.clear();
  });
}

void LinkMonitor::note_states(const TopologyPtr& topology, std::span<const LaneState> states) {
  if (states.empty()) return;
  const std::lock_guard lock(seen_mutex_);
  if (seen_topology_ != topology) {
    seen_topology_ = topology;
    seen_down_.clear();
  }
  for (const auto& [reported, is_up] : states) {
    for (const LaneId lane : {reported, opposite_lane(*topology, reported)}) {
      if (is_up) {
        seen_down_.erase(lane);
      } else {
        seen_down_.emplace(lane, state_manager_.now());
      }
    }
  }
}

LinkMonitor::LiveView LinkMonitor::live_view(const NetworkPtr& stored) const {
  std::unique_lock lock(seen_mutex_);
  if (seen_topology_ != stored->backbone().topology) return {stored};
  std::vector<LaneId> unstored;
  bool is_overdue = false;
  for (const auto& [lane, since] : seen_down_) {
    if (stored->status(lane) == LaneStatus::down) continue;
    unstored.push_back(lane);
    is_overdue |= state_manager_.now() - since >= storing_time;
  }
  lock.unlock();
  if (unstored.empty()) return {stored};
  Conditions conditions = stored->conditions();
  conditions.down.insert(unstored.begin(), unstored.end());
  return {std::make_shared<const Network>(stored->with_conditions(std::move(conditions))),
          is_overdue};
}

ChangeResult<> LinkMonitor::store_states(const TopologyPtr& topology,
                                         std::span<const LaneState> states) {
  if (states.empty()) return {};
  const std::lock_guard lock(mutex_);
  return commit(topology, states);
}

ChangeResult<> LinkMonitor::end_expired_hold_downs() {
  const std::lock_guard lock(mutex_);
  if (damping_.due(state_manager_.now()).empty()) return {};
  return commit(nullptr, {});
}

ChangeResult<> LinkMonitor::commit(const TopologyPtr& reported_in,
                                   std::span<const LaneState> states) {
  const auto prepare = [&](const Inventory&, Transaction& transaction) -> ChangeResult<> {
    const TopologyPtr topology = transaction.network().backbone().topology;
    if (topology_ != topology) {
      topology_ = topology;
      damping_ = {};
    }
    if (reported_in != topology) states = {};

    Conditions conditions = transaction.network().conditions();
    for (const auto& [reported, is_up] : states) {
      // RSVP needs both directions, so a lane and its opposite go down and come up together. The
      // lower of the two IDs stands for the pair.
      const LaneId back = opposite_lane(*topology, reported);
      const LaneId lane = std::min(reported, back);
      if (!is_up) {
        damping_.went_down(lane, transaction.now());
        if (!conditions.down.contains(lane)) announce(transaction, lane, "link.down", "is down");
        conditions.down.insert({reported, back});
      } else if (conditions.down.contains(lane)) {
        const bool was_held = damping_.is_held(lane);
        const auto hold = damping_.came_up(lane, transaction.now());
        if (hold.count() == 0 || was_held) continue;
        announce(
            transaction, lane, "link.damped",
            fmt::format("is back, but it flaps: it stays unused for {} s", hold.count() / 1000));
      }
    }
    for (const LaneId lane : damping_.due(transaction.now())) {
      damping_.release(lane);
      conditions.down.erase(opposite_lane(*topology, lane));
      const bool was_down = conditions.down.erase(lane) > 0;
      if (was_down) announce(transaction, lane, "link.up", "is up");
    }
    transaction.set_conditions(std::move(conditions));
    return {};
  };
  return state_manager_.commit({"network", prepare});
}

}  // namespace hydrant

#include "controller/service/maintenance/evacuation.hpp"

#include <algorithm>

#include "controller/service/change_plan/steps.hpp"

namespace hydrant {
namespace {

Reservations final_reservations(const VpnRecord& record) {
  return record.last().reservations();
}

// Tracks by how much each lane that has shrunk would exceed its new capacity once every change in
// progress is done.
class Overbooking {
 public:
  explicit Overbooking(const Transaction& transaction) {
    const Network& network = transaction.network();
    for (const auto& [lane, lost] : network.withheld()) {
      excess_[lane] = lost - network.topology().lane(lane).capacity;
    }
    for (const RecordPtr& record : transaction.records()) shift({}, final_reservations(*record));
  }

  void shift(const Reservations& before, const Reservations& after) {
    for (auto& [lane, excess] : excess_) excess += rate_on(after, lane) - rate_on(before, lane);
  }

  [[nodiscard]] std::vector<LaneId> overbooked_among(const Reservations& reservations) const {
    std::vector<LaneId> lanes;
    for (const auto& [lane, excess] : excess_) {
      if (excess > Bandwidth() && !rate_on(reservations, lane).is_zero()) lanes.push_back(lane);
    }
    return lanes;
  }

 private:
  std::map<LaneId, Bandwidth> excess_;
};

// Returns the VPN's overbooked lanes, and the first of its drained lanes.
std::vector<LaneId> lanes_to_leave(const Network& network, const Overbooking& excess,
                                   const VpnRecord& record) {
  std::vector<LaneId> lanes = excess.overbooked_among(final_reservations(record));
  if (const auto drained = network.find(LaneStatus::drained, final_reservations(record))) {
    lanes.push_back(*drained);
  }
  return lanes;
}

// Starts or queues a change that avoids these lanes and every drained one. The error says why the
// VPN cannot move.
tl::expected<void, std::string> move_off(Transaction& transaction, const VpnRecord& record,
                                         const std::vector<LaneId>& lanes) {
  const Stage& goal = record.last();
  std::string reason;
  for (const Relaxation& relaxation : relaxations_for(transaction, record)) {
    FreeCapacity free =
        free_capacity_for(transaction, record, {.may_use_suspects = relaxation.may_use_suspects});
    for (const LaneId lane : lanes) free.close(lane);
    auto change_plan = make_change_plan(transaction, layouts_of(record.current()),
                                        {goal.order, goal.cut_off, relaxation.max_delay_ms}, free);
    if (change_plan && try_start_or_queue(transaction, record, std::move(*change_plan))) return {};
    reason = change_plan ? "the new routes do not fit beside what routers may still hold"
                         : change_plan.error().reason;
  }
  return tl::unexpected(reason);
}

}  // namespace

bool may_have_to_leave(const Network& network, const VpnRecord& record) {
  const Reservations held = final_reservations(record);
  const auto is_on = [&](const Reservation& withheld) {
    return !rate_on(held, withheld.lane).is_zero();
  };
  return network.find(LaneStatus::drained, held) || std::ranges::any_of(network.withheld(), is_on);
}

void move_within_delay(Transaction& transaction, const VpnRecord& record) {
  if (!record.excess_delay_ms()) return;
  const Stage& goal = record.last();
  for (const Relaxation& relaxation : relaxations_for(transaction, record)) {
    auto change_plan =
        make_change_plan(transaction, layouts_of(record.current()), {goal.order, goal.cut_off},
                         free_capacity_for(transaction, record, relaxation));
    if (!change_plan || !try_start_or_queue(transaction, record, std::move(*change_plan))) continue;
    transaction.add_event(record, "vpn.rerouted", "is moving to routes that meet its max_delay_ms");
    return;
  }
}

Evacuation evacuate(Transaction& transaction) {
  const Network& network = transaction.network();
  Overbooking excess(transaction);
  Evacuation result;
  std::vector<std::pair<RecordPtr, std::string>> refused;

  for (const RecordPtr& record : transaction.records()) {
    const std::vector<LaneId> lanes = lanes_to_leave(network, excess, *record);
    if (lanes.empty()) continue;
    if (const auto moved = move_off(transaction, *record, lanes); !moved) {
      refused.emplace_back(record, moved.error());
      continue;
    }
    excess.shift(final_reservations(*record), final_reservations(*transaction.find(record->id)));
    transaction.add_event(*record, "vpn.rerouted",
                          "is moving off " + network.describe(lanes.front()));
    result.moved.push_back(record->name());
  }

  // A VPN that could not move may stay after all, if the VPNs that moved after it have freed enough
  // room on its lanes.
  for (const auto& [record, reason] : refused) {
    if (lanes_to_leave(network, excess, *record).empty()) continue;
    const bool is_only_drained = excess.overbooked_among(final_reservations(*record)).empty();
    result.stuck.push_back({record->name(), reason, is_only_drained});
  }
  return result;
}

}  // namespace hydrant

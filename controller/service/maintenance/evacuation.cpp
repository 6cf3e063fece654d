#include "controller/service/maintenance/evacuation.hpp"

#include <algorithm>

#include "controller/service/change_plan/change_plan.hpp"

namespace hydrant {
namespace {

Reservations in_the_end(const VpnRecord& record) {
  return record.last().reservations();
}

// How far the lanes that have shrunk would be overbooked once every change under way is done.
class Excess {
 public:
  explicit Excess(const Transaction& transaction) {
    const Network& network = transaction.network();
    for (const auto& [lane, lost] : network.withheld()) {
      excess_[lane] = lost - network.topology().lane(lane).capacity;
    }
    for (const RecordPtr& record : transaction.records()) shift({}, in_the_end(*record));
  }

  void shift(const Reservations& before, const Reservations& after) {
    for (auto& [lane, excess] : excess_) excess += rate_on(after, lane) - rate_on(before, lane);
  }

  [[nodiscard]] std::vector<LaneId> overfull_among(const Reservations& reservations) const {
    std::vector<LaneId> lanes;
    for (const auto& [lane, excess] : excess_) {
      if (excess > Bandwidth() && !rate_on(reservations, lane).is_zero()) lanes.push_back(lane);
    }
    return lanes;
  }

 private:
  std::map<LaneId, Bandwidth> excess_;
};

std::vector<LaneId> lanes_to_leave(const Network& network, const Excess& excess,
                                   const VpnRecord& record) {
  std::vector<LaneId> lanes = excess.overfull_among(in_the_end(record));
  if (const auto drained = network.find(LaneStatus::drained, in_the_end(record))) {
    lanes.push_back(*drained);
  }
  return lanes;
}

// The error says why it cannot.
tl::expected<void, std::string> move_off(Transaction& transaction, const VpnRecord& record,
                                         const std::vector<LaneId>& lanes) {
  const Stage& goal = record.last();
  std::string reason;
  for (const Leeway& leeway : leeways_for(transaction, record)) {
    FreeCapacity free =
        free_for(transaction, record, {.may_use_suspects = leeway.may_use_suspects});
    for (const LaneId lane : lanes) free.close(lane);
    auto change_plan = course_toward(transaction, layouts_of(record.current()),
                                     {goal.order, goal.cut_off, leeway.max_delay_ms}, free);
    if (change_plan && try_follow(transaction, record, std::move(*change_plan))) return {};
    reason = change_plan ? "the new routes do not fit beside what routers may still hold"
                         : change_plan.error().reason;
  }
  return tl::unexpected(reason);
}

}  // namespace

bool may_have_to_leave(const Network& network, const VpnRecord& record) {
  const Reservations held = in_the_end(record);
  const auto is_on = [&](const Reservation& withheld) {
    return !rate_on(held, withheld.lane).is_zero();
  };
  return network.find(LaneStatus::drained, held) || std::ranges::any_of(network.withheld(), is_on);
}

void move_within_delay(Transaction& transaction, const VpnRecord& record) {
  if (!record.excess_delay_ms()) return;
  const Stage& goal = record.last();
  for (const Leeway& leeway : leeways_for(transaction, record)) {
    auto change_plan =
        course_toward(transaction, layouts_of(record.current()), {goal.order, goal.cut_off},
                      free_for(transaction, record, leeway));
    if (!change_plan || !try_follow(transaction, record, std::move(*change_plan))) continue;
    return transaction.add_event(record, "vpn.rerouted",
                                 "is moving to routes that meet its max_delay_ms");
  }
}

Evacuation evacuate(Transaction& transaction) {
  const Network& network = transaction.network();
  Excess excess(transaction);
  Evacuation result;
  std::vector<std::pair<RecordPtr, std::string>> refused;

  for (const RecordPtr& record : transaction.records()) {
    const std::vector<LaneId> lanes = lanes_to_leave(network, excess, *record);
    if (lanes.empty()) continue;
    if (const auto moved = move_off(transaction, *record, lanes); !moved) {
      refused.emplace_back(record, moved.error());
      continue;
    }
    excess.shift(in_the_end(*record), in_the_end(*transaction.find(record->id)));
    transaction.add_event(*record, "vpn.rerouted",
                          "is moving off " + network.describe(lanes.front()));
    result.moved.push_back(record->name());
  }

  // Those that came after may have made room for one that could not move.
  for (const auto& [record, reason] : refused) {
    if (lanes_to_leave(network, excess, *record).empty()) continue;
    result.stuck.push_back(
        {record->name(), reason, excess.overfull_among(in_the_end(*record)).empty()});
  }
  return result;
}

}  // namespace hydrant

#include "controller/state/ledger.hpp"

#include <algorithm>

namespace hydrant {

Bandwidth Ledger::on(IdRange<LaneId> lanes) const {
  Bandwidth sum;
  for (const LaneId lane : lanes) sum += on(lane);
  return sum;
}

Bandwidth Ledger::room_on(LaneId lane, const Network& network) const {
  return network.topology().lane(lane).capacity - rate_on(network.withheld(), lane) - on(lane);
}

bool Ledger::has_room(const Network& network, const Reservations& before,
                      const Reservations& after) const {
  return std::ranges::all_of(after, [&](const Reservation& wanted) {
    const Bandwidth more = wanted.rate - rate_on(before, wanted.lane);
    return more <= std::max(Bandwidth(), room_on(wanted.lane, network));
  });
}

void Ledger::rebook(const Reservations& before, const Reservations& after) {
  for (const auto& [lane, rate] : before) booked_[lane.value()] -= rate;
  for (const auto& [lane, rate] : after) booked_[lane.value()] += rate;
}

FreeCapacity Ledger::free_capacity_for(const Network& network, const Reservations& own) const {
  const Topology& topology = network.topology();
  Reservations taken;
  taken.reserve(booked_.size());
  for (const LaneId lane : topology.lane_ids()) {
    const Bandwidth room = std::max(Bandwidth(), room_on(lane, network));
    taken.push_back({lane, topology.lane(lane).capacity - room});
  }
  FreeCapacity free(topology);
  free.take(taken);
  free.give_back(own);
  return free;
}

const Reservations& booking_of(const RecordPtr& record) {
  static const Reservations none;
  return record ? record->booking : none;
}

}  // namespace hydrant

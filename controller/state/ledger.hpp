// The sum of all bookings, lane by lane.
#pragma once

#include <vector>

#include "controller/state/network.hpp"

namespace hydrant {

class Ledger {
 public:
  explicit Ledger(const Topology& topology) : booked_(topology.lane_ids().size()) {}

  [[nodiscard]] Bandwidth on(LaneId lane) const { return booked_[lane.value()]; }
  [[nodiscard]] Bandwidth on(IdRange<LaneId> lanes) const;

  // What a lane has left of the capacity that the target gives it. It is below zero only while VPNs
  // are leaving a lane that has shrunk.
  [[nodiscard]] Bandwidth room_on(LaneId lane, const Network& network) const;

  // Whether one booking can take the place of another.
  [[nodiscard]] bool has_room(const Network& network, const Reservations& before,
                              const Reservations& after) const;
  void rebook(const Reservations& before, const Reservations& after);

  // What a VPN that has the booking `own` may plan on, before any lane is closed.
  [[nodiscard]] FreeCapacity free_for(const Network& network, const Reservations& own) const;

 private:
  std::vector<Bandwidth> booked_;
};

// The booking of a record, which may be null.
const Reservations& booking_of(const RecordPtr& record);

}  // namespace hydrant

// The ledger: the sum of all VPNs' bookings on each lane.
#pragma once

#include <vector>

#include "controller/state/network.hpp"

namespace hydrant {

// Keeps a running total for each lane, and says how much room is left. `rebook` checks nothing.
// Transaction calls `has_room` first, which is what keeps a lane from being overbooked.
class Ledger {
 public:
  explicit Ledger(const Topology& topology) : booked_(topology.lane_ids().size()) {}

  // Returns what is booked on a lane, or on several lanes together.
  [[nodiscard]] Bandwidth on(LaneId lane) const { return booked_[lane.value()]; }
  [[nodiscard]] Bandwidth on(IdRange<LaneId> lanes) const;

  // Returns the lane's capacity, less what is withheld and what is booked. The result is negative
  // only while VPNs are leaving a lane that has shrunk or been removed.
  [[nodiscard]] Bandwidth room_on(LaneId lane, const Network& network) const;

  // Returns whether the booking `after` fits in place of `before`. A booking that does not grow on
  // a lane always fits there.
  [[nodiscard]] bool has_room(const Network& network, const Reservations& before,
                              const Reservations& after) const;
  void rebook(const Reservations& before, const Reservations& after);

  // Returns the capacity that a VPN may plan on: the room on each lane, plus the VPN's own booking.
  // The caller must still close the lanes that are down or drained.
  [[nodiscard]] FreeCapacity free_capacity_for(const Network& network,
                                               const Reservations& own) const;

 private:
  std::vector<Bandwidth> booked_;
};

// Returns the record's booking, or an empty one if the record is null.
const Reservations& booking_of(const RecordPtr& record);

}  // namespace hydrant

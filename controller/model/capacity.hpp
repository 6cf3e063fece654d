// The bandwidth that is still free on each lane.
#pragma once

#include <algorithm>
#include <vector>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"

namespace hydrant {

class FreeCapacity {
 public:
  FreeCapacity() = default;

  // Starts with all the capacity of every lane free.
  explicit FreeCapacity(const Topology& topology) : closed_(topology.lane_ids().size()) {
    for (const LaneId lane : topology.lane_ids()) free_.push_back(topology.lane(lane).capacity);
  }

  // Returns zero for a closed lane.
  [[nodiscard]] Bandwidth on(LaneId lane) const {
    return is_closed(lane) ? Bandwidth() : free_[lane.value()];
  }

  [[nodiscard]] bool is_closed(LaneId lane) const { return closed_[lane.value()]; }

  [[nodiscard]] bool fits(const Reservations& wanted) const {
    return std::ranges::all_of(wanted, [&](const Reservation& r) { return r.rate <= on(r.lane); });
  }

  void take(const Reservations& reservations) {
    for (const auto& [lane, rate] : reservations) free_[lane.value()] -= rate;
  }

  void give_back(const Reservations& reservations) {
    for (const auto& [lane, rate] : reservations) free_[lane.value()] += rate;
  }

  // Keeps plans off a lane that is down or drained. The lane stays closed even if bandwidth is
  // later given back to it.
  void close(LaneId lane) { closed_[lane.value()] = true; }

 private:
  std::vector<Bandwidth> free_;
  std::vector<bool> closed_;
};

}  // namespace hydrant

// Flap damping: a lane that fails repeatedly is kept out of use for a while after it comes back.
#pragma once

#include <map>
#include <vector>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

// Counts each lane's recent failures, and computes its hold-down, which is how long it stays unused
// after it comes back. After the first two failures a lane is usable at once. After the third it is
// held down for 2 s, and each further failure doubles that, up to 128 s. The owner polls `due`, and
// calls `release` for each lane that it puts back in use.
class FlapDamping {
 public:
  // Counts a failure. A repeated report of the same failure is not counted.
  void went_down(LaneId lane, Instant now);
  // Starts the lane's hold-down, unless one is running, and returns how much of the
  // hold-down remains.
  std::chrono::milliseconds came_up(LaneId lane, Instant now);
  [[nodiscard]] bool is_held(LaneId lane) const;
  // Returns the lanes that are up and whose hold-down has ended.
  [[nodiscard]] std::vector<LaneId> due(Instant now) const;
  void release(LaneId lane);

 private:
  struct History {
    int flaps = 0;
    bool is_down = false;
    Instant last_failure;
    std::optional<Instant> held_until;
  };

  std::map<LaneId, History> lanes_;
};

}  // namespace hydrant

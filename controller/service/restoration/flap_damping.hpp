// Keeps a lane that flaps out of use for longer each time that it comes back.
#pragma once

#include <map>
#include <vector>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

class FlapDamping {
 public:
  // A lane that is known to be down may be reported again.
  void went_down(LaneId lane, Instant now);
  // How long from now it is still held down.
  std::chrono::milliseconds came_up(LaneId lane, Instant now);
  [[nodiscard]] bool is_held(LaneId lane) const;
  // The lanes whose hold has run out.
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
